"""A few items that stand for many: facility location, less a penalty for redundancy."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy import sparse

from ..compiled import Floats, Indices, Mask, kernel
from ..errors import check_number
from .base import Objective
from .combined import Sum
from .graph_cut import redundancy
from .quadratic import Quadratic
from .similarity import Similarity
from .state import Ask, State


class Summary(Sum):
    """Σ over all i of the best s[i, j] with j in S, less `penalty`/n times Σ s[i, j] within S.

    Parameters
    ----------
    data : array, sparse matrix or DataFrame
        One row of features for each item, or a square matrix of nonnegative similarities.
    penalty : float
        In [0, 1]. At 0 this is facility location.
    metric : {"auto", "precomputed", "cosine", "rbf"}
        "auto" reads a square matrix that is sparse or symmetric as similarities, and one that is
        not square as features, compared by "cosine".
    neighbors : int, optional
        Keep only each item's nearest, itself among them, and never build the n × n matrix.
    labels : list, optional
        By default a DataFrame's index, or 0 to n - 1.

    Examples
    --------
    >>> Summary([[1.0, 0.5], [0.5, 1.0]], penalty=0)([0])
    1.5
    """

    def __init__(
        self,
        data: Any,
        penalty: float = 1.0,
        *,
        metric: str = "auto",
        neighbors: int | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        self.penalty = check_number("penalty", penalty, 0, 1)
        source = Similarity(data, metric, labels)
        s, self.metric = source.nonnegative_matrix(neighbors), source.metric
        cover = Cover(source.elements, s)
        terms: list[tuple[float, Objective]] = [(1.0, cover)]
        if self.penalty and source.n:
            own, pairs = redundancy(s, self.penalty / source.n)
            terms.append((1.0, Quadratic(cover.labels, -own, pairs)))
        super().__init__(terms)

    def __repr__(self) -> str:
        return f"Summary({self.n:,} items, {self.metric} similarity, penalty {self.penalty:g})"


class Cover(Objective):
    """Facility location. Column j of s is stored as a row; a dense one has `indices` None."""

    in_process = proved_submodular = monotone = True

    def __init__(self, elements: Any, s: Any) -> None:
        super().__init__(elements)
        self._rows: tuple[Any, Any, Floats]
        if sparse.issparse(s):
            s = s.T.tocsr()
            self._rows = (s.indptr, s.indices, s.data)
        else:
            self._rows = (np.arange(self.n + 1) * self.n, None, s.T.flatten())

    def value(self, indices: Indices) -> float:
        best = np.zeros(self.n)
        _serve(*self._rows, indices, best, np.zeros(self.n))
        return float(best.sum())

    def empty_state(self, ask: Ask) -> State:
        return CoverState(self)

    def identity_parts(self) -> list[Any]:
        return ["cover", *(part for part in self._rows if part is not None)]


class CoverState(State):
    """Keeps each item's best and second-best similarity to S."""

    def __init__(self, f: Cover) -> None:
        super().__init__(f.n)
        self.f, self.best, self.second = f, np.zeros(f.n), np.zeros(f.n)

    def update_tables(self, xs: Indices, sign: int) -> None:
        if sign < 0:
            xs, self.best[:], self.second[:] = self.members, 0, 0
        _serve(*self.f._rows, xs, self.best, self.second)

    def gains(self, xs: Indices) -> Floats:
        return _gains(*self.f._rows, xs, self.inside, self.best, self.second)

    def gains_along(self, orders: Indices, at: Indices) -> Floats:
        rows = [_gains_along(*self.f._rows, order, self.best.copy()) for order in orders]
        return np.array(rows)[:, at]


@kernel
def _serve(indptr: Any, indices: Any, s: Floats, xs: Indices, best: Floats, second: Floats) -> None:
    for x in xs:
        for e in range(indptr[x], indptr[x + 1]):
            i = e - indptr[x] if indices is None else indices[e]
            second[i] = max(second[i], min(s[e], best[i]))
            best[i] = max(best[i], s[e])


@kernel
def _excess(indptr: Any, indices: Any, s: Floats, x: int, level: Floats) -> float:
    """Σ over i of how far s[i, x] rises above level[i]."""
    row, total, done = s[indptr[x] : indptr[x + 1]], 0.0, 0
    if indices is None:  # four sums at once, in an order that is the same on every processor
        a = b = c = d = 0.0
        done = len(row) // 4 * 4
        for e in range(0, done, 4):
            a += max(row[e] - level[e], 0.0)
            b += max(row[e + 1] - level[e + 1], 0.0)
            c += max(row[e + 2] - level[e + 2], 0.0)
            d += max(row[e + 3] - level[e + 3], 0.0)
        total = a + b + c + d
    for e in range(done, len(row)):
        total += max(row[e] - level[e if indices is None else indices[indptr[x] + e]], 0.0)
    return total


@kernel
def _gains(
    indptr: Any, indices: Any, s: Floats, xs: Indices, inside: Mask, best: Floats, second: Floats
) -> Floats:
    out = np.empty(len(xs))
    for i, x in enumerate(xs):  # a member is above the second best only where it is the best
        out[i] = _excess(indptr, indices, s, x, second if inside[x] else best)
    return out


@kernel
def _gains_along(indptr: Any, indices: Any, s: Floats, order: Indices, best: Floats) -> Floats:
    out = np.empty(len(order))
    for place, x in enumerate(order):
        out[place] = _excess(indptr, indices, s, x, best)
        for e in range(indptr[x], indptr[x + 1]):
            i = e - indptr[x] if indices is None else indices[e]
            best[i] = max(best[i], s[e])
    return out
