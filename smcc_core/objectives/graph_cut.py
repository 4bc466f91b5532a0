"""Relevance to everything, less similarity within the set."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy import sparse

from ..compiled import Floats
from ..errors import check_number
from .base import Objective
from .quadratic import Quadratic
from .similarity import Similarity


class GraphCut(Quadratic):
    """Σ s[i, j] over all i and j in S, less `penalty` times Σ s[i, j] over i and j in S.

    It suits recommendation. The parameters are those of `Summary`.

    Examples
    --------
    >>> GraphCut([[1.0, 0.5], [0.5, 1.0]], penalty=1)([0])
    0.5
    """

    def __init__(
        self,
        data: Any,
        penalty: float = 0.5,
        *,
        metric: str = "auto",
        neighbors: int | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        self.penalty = check_number("penalty", penalty, 0, 1)
        source = Similarity(data, metric, labels)
        s, self.metric = source.nonnegative_matrix(neighbors), source.metric
        own, pairs = redundancy(s, self.penalty)
        super().__init__(Objective(source.elements).labels, s.sum(axis=0) - own, pairs)
        self.monotone = bool((self.linear >= 2 * pairs.sum(axis=1) * (1 - 1e-12)).all())

    def __repr__(self) -> str:
        return f"GraphCut({self.n:,} items, {self.metric} similarity, penalty {self.penalty:g})"


def redundancy(s: Any, weight: float) -> tuple[Floats, sparse.csr_array]:
    """`weight` times Σ s[i, j] over i and j in S, as a part for each element and for each pair."""
    n, pairs = s.shape[0], s + s.T
    pairs *= weight / 2
    own = pairs.diagonal().copy()
    if sparse.issparse(pairs):
        return own, sparse.csr_array(pairs - sparse.diags_array(own))
    np.fill_diagonal(pairs, 0)
    # Every entry is stored, zeros too: SciPy's own conversion takes three times the memory.
    kind = np.int32 if n * n < 2**31 else np.int64
    columns, starts = np.tile(np.arange(n, dtype=kind), n), np.arange(n + 1, dtype=kind) * n
    return own, sparse.csr_array((pairs.ravel(), columns, starts), (n, n))
