"""The optimum itself, for small problems."""

import math
from itertools import chain, combinations, islice
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..objectives.quadratic import Quadratic
from ..oracle import Oracle
from .common import Solution, best, best_of

MOST_SETS = 2**20
MOST_PAIRS = 20_000  # edges, for the integer program


def exact(oracle: Oracle, k: int, eps: float, mode: str, time_limit: float = 60) -> Solution:
    """Try every set, or for a cut solve an integer program with SciPy's HiGHS.

    Brute force asks all sets of at most k elements in one round, up to 2²⁰ of them. The integer
    program reads the graph and asks nothing. If it has no proof after `time_limit` seconds it
    raises `TimeoutError`, so an answer from here is always optimal.
    """
    sets = 0
    for size in range(k + 1):
        sets += math.comb(oracle.n, size)
        if sets > MOST_SETS:
            break
    f = oracle.quadratic
    if f is not None and sets > 2**10 and f.pairs.nnz // 2 <= MOST_PAIRS:
        return best_of(oracle, [_integer_program(f, k, time_limit)])
    if sets > MOST_SETS:
        raise InputError(
            f"too large for exact: choosing up to {k:,} of {oracle.n:,} elements gives more than "
            f"{MOST_SETS:,} sets, and only cuts with at most {MOST_PAIRS:,} edges have an integer "
            "program. Use polish=True, with bound=True to see how near the optimum that is."
        )
    subsets = chain.from_iterable(combinations(range(oracle.n), size) for size in range(k + 1))
    leaders = []
    with oracle.one_round():
        while batch := [np.array(s, np.int64) for s in islice(subsets, 4096)]:
            values = oracle.values(batch)
            leaders.append(Solution(batch[values.argmax()], values.max()))
    return best(leaders)


def _integer_program(f: Quadratic, k: int, time_limit: float) -> np.ndarray:
    """x[u] says that u is chosen; y[e] >= x[u] + x[v] - 1 says that both ends of e are."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    useful = np.flatnonzero(f.linear > 0)
    if not len(useful):
        return useful
    edges = sparse.triu(f.pairs[useful][:, useful], format="coo")
    n, m, rows = len(useful), edges.nnz, np.tile(np.arange(edges.nnz), 2)
    ends = sparse.csr_array((np.ones(2 * m), (rows, np.append(edges.row, edges.col))), (m, n))
    is_x = np.repeat([1, 0], [n, m])
    blocks: Any = [[ends, -sparse.eye_array(m)], [np.ones((1, n)), None]]
    matrix: sparse.csr_array = sparse.block_array(blocks, format="csr")
    # The solver's tolerances are absolute, so bring the best singleton to a million.
    scale = 1e6 / f.linear.max()
    answer = milp(
        scale * np.append(-f.linear[useful], 2 * edges.data),
        constraints=LinearConstraint(matrix, ub=np.append(np.ones(m), k)),
        integrality=is_x,
        bounds=Bounds(0, 1),
        options={"time_limit": time_limit, "mip_rel_gap": 0},
    )
    if answer.status != 0:
        raise TimeoutError(
            f"exact proved no optimum within time_limit={time_limit:g} s ({answer.message}). Raise "
            "time_limit, or use polish=True with bound=True."
        )
    return useful[answer.x[:n] > 0.5]
