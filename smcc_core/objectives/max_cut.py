"""The cut function of a graph."""

from typing import Any

import numpy as np

from ..compiled import Indices
from ..graphs import load_graph
from .quadratic import Quadratic


class MaxCut(Quadratic):
    """The weight of the edges with exactly one end in the set.

    `graph` and `options` are whatever `load_graph` takes. Weights must not be negative.

    Examples
    --------
    >>> MaxCut("karate")([0, 33])
    33.0
    """

    def __init__(self, graph: Any, **options: Any) -> None:
        self.graph = load_graph(graph, **options)
        self.graph.require_nonnegative()
        W = self.graph.adjacency
        super().__init__(self.graph.labels, W @ np.ones(self.graph.n), W)

    def value(self, indices: Indices) -> float:
        return self._weight(indices, ~self.mask_of(indices))  # no subtraction, so no cancellation

    def identity_parts(self) -> list[Any]:
        return ["maxcut", self.graph.fingerprint]

    def __repr__(self) -> str:
        return f"MaxCut({self.graph.name}: {self.n:,} nodes, {self.graph.m:,} edges)"
