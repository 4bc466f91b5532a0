"""Diversity as volume: the log-determinant of a kernel."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ..compiled import Floats, Indices
from ..errors import InputError
from .base import Objective
from .similarity import Similarity, is_symmetric
from .state import Ask, State

SINGULAR = (
    "the kernel is not positive definite, so log det(K_S) is undefined for some sets. "
    "Use identity=True, or remove items that repeat."
)


class LogDet(Objective):
    """log det(I + K_S), or log det(K_S) with ``identity=False``.

    The second can be negative, so its results carry no guarantee. `data`, `metric` and `labels`
    are as for `Summary`; a given K must be positive semidefinite. From features only the entries
    in use are worked out, so there is no n × n matrix and no need for `neighbors`.

    Examples
    --------
    >>> round(LogDet([[1.0, 0.0], [0.0, 1.0]])([0, 1]), 3)
    1.386
    """

    in_process = proved_submodular = True

    def __init__(
        self,
        data: Any,
        *,
        identity: bool = True,
        metric: str = "auto",
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        self._kernel = Similarity(data, metric, labels)
        super().__init__(self._kernel.elements)
        self.metric, self._shift = self._kernel.metric, float(bool(identity))
        self.nonnegative = self.monotone = bool(identity)
        self._diagonal = self._kernel.diagonal() + self._shift
        if self.metric == "precomputed" and self.n:
            _check_kernel(self._kernel.data)

    def value(self, indices: Indices) -> float:
        return 2 * float(np.log(_cholesky(self._square(indices)).diagonal()).sum())

    def _square(self, xs: Indices) -> Floats:
        return self._kernel.block(xs, xs) + self._shift * np.eye(len(xs))

    def empty_state(self, ask: Ask) -> State:
        return LogDetState(self)

    def least_gains(self, ask: Ask, xs: Indices) -> Floats:
        """Without factoring the whole kernel, unless it is small."""
        if self._shift or self.n > 2000:
            return np.full(len(xs), 0.0 if self._shift else -np.inf)
        return super().least_gains(ask, xs)

    def identity_parts(self) -> list[Any]:
        X = self._kernel.data
        parts = [X.indptr, X.indices, X.data] if sparse.issparse(X) else [X]
        return [f"logdet {self.metric} {self._shift}", *parts]

    def __repr__(self) -> str:
        return f"LogDet({self.n:,} items, {self.metric} kernel)"


class LogDetState(State):
    """Keeps the Cholesky factor of S. A gain is the log of what S leaves unexplained."""

    def __init__(self, f: LogDet) -> None:
        super().__init__(f.n)
        self.f, self.factor = f, np.empty((0, 0))

    def update_tables(self, xs: Indices, sign: int) -> None:
        if sign < 0:
            self.factor = np.empty((0, 0))
            xs = self.members
        shared, corner = self._extension(xs)
        self.factor = np.block([[self.factor, np.zeros_like(shared)], [shared.T, corner]])

    def _explained(self, xs: Indices) -> Floats:
        across = self.f._kernel.block(self.members[: len(self.factor)], xs)
        if not across.size:
            return across
        return linalg.solve_triangular(self.factor, across, lower=True, check_finite=False)

    def _extension(self, xs: Indices) -> tuple[Floats, Floats]:
        shared = self._explained(xs)
        return shared, _cholesky(self.f._square(xs) - shared.T @ shared)

    def gains(self, xs: Indices) -> Floats:
        left, inside = self.f._diagonal[xs], self.inside[xs]
        for part in np.array_split(np.flatnonzero(~inside), 1 + len(xs) * len(self) // 2**22):
            left[part] -= (self._explained(xs[part]) ** 2).sum(axis=0)
        if inside.any():
            of_member = np.empty(self.f.n)
            of_member[self.members] = 1 / (np.linalg.inv(self.factor) ** 2).sum(axis=0)
            left[inside] = of_member[xs[inside]]
        if (left <= 0).any():
            raise InputError(SINGULAR)
        return np.log(left)

    def gains_along(self, orders: Indices, at: Indices) -> Floats:
        return 2 * np.log([self._extension(order)[1].diagonal()[at] for order in orders])


def _cholesky(matrix: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.cholesky(matrix), np.float64)
    except np.linalg.LinAlgError:
        raise InputError(SINGULAR) from None


def _check_kernel(K: Any) -> None:
    n, tolerance = K.shape[0], 1e-7 * abs(K.diagonal()).sum() + 1e-300
    fine = is_symmetric(K)
    if fine and sparse.issparse(K) and n > 2000:
        from scipy.sparse.linalg import eigsh

        start = np.random.default_rng(0).random(n)
        fine = eigsh(K, 1, which="SA", tol=1e-3, v0=start)[0][0] >= -tolerance / n
    elif fine:
        fine = not linalg.lapack.dpotrf(K + tolerance / n**0.5 * np.eye(n))[1]
    if not fine:
        raise InputError(
            "LogDet needs a symmetric, positive semidefinite kernel, and this matrix is not one. "
            "Keeping only nearest neighbours usually breaks that: pass the features instead."
        )
