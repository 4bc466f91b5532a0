"""Upper bounds on the optimum. Each is valid wherever its search stops."""

from typing import Any

import numpy as np
from scipy import sparse

from .algorithms.greedy import greedy_pass
from .algorithms.ranking import top_sum
from .compiled import Floats, Indices, kernel
from .errors import check_count
from .objectives.base import Objective, check_objective
from .objectives.quadratic import Quadratic
from .objectives.state import NOTHING
from .oracle import Oracle
from .workers.rounds import runner_for

SLACK = 1e-12  # relative; covers rounding


def upper_bound(f: Objective, k: int, *, workers: int | None = None, executor: Any = None) -> float:
    """A number that no set of at most k elements exceeds, provided that `f` is submodular.

    For cuts it is close to the linear-programming bound. For anything else it costs about 15n
    queries, which `workers` or `executor` can share out.

    Examples
    --------
    >>> import smcc_core as smcc
    >>> round(smcc.upper_bound(smcc.MaxCut("karate"), k=2), 6)
    33.0
    """
    k = min(check_count("k", k), check_objective(f).n)
    with runner_for(f, workers, executor) as runner:
        oracle = Oracle(f, np.random.default_rng(0), runner)
        if k == 0:
            return float(oracle.values([NOTHING])[0])
        if isinstance(f, Quadratic):
            bound = _edge_bound(f, k)
        else:
            bound = _best_average(*_linear_bounds(f, oracle, k), k)
    return float(bound + SLACK * abs(bound))


def _linear_bounds(f: Objective, oracle: Oracle, k: int) -> tuple[Floats, Floats]:
    """Constants c and rows v with f(O) <= c + Σ v[o] over O, for every O.

    Each prefix S of the greedy set gives two, by going from S to O with the drops first or last.
    """
    ground, first = np.arange(oracle.n), oracle.singletons()
    order = greedy_pass(oracle, first, k)
    last = f.least_gains(oracle.ask, order) if len(order) else np.empty(0)
    sizes = np.unique(np.linspace(0, len(order), 13).astype(int))
    values = oracle.values([order[:size] for size in sizes])
    constants, rows = [values[0]], [first]
    for size, value in zip(sizes[1:], values[1:]):
        S = order[:size]
        now = oracle.gains(oracle.state(S), ground)
        for outside, inside in ((first, now[S]), (now, last[:size])):
            if np.isfinite(inside).all():
                rows.append(outside.copy())
                rows[-1][S] = inside
                constants.append(value - inside.sum())
    return np.array(constants), np.array(rows)


def _best_average(constants: Floats, rows: Floats, k: int) -> float:
    """An average of linear bounds is one too. Multiplicative weights look for the lowest."""
    bound = min(c + top_sum(row, k) for c, row in zip(constants, rows))
    weights = np.ones(len(rows))
    for step in range(300):
        weights /= weights.sum()
        average = weights @ rows
        top = np.argpartition(-average, k - 1)[:k]
        at_top = constants + rows[:, top[average[top] > 0]].sum(axis=1)
        bound = min(bound, weights @ at_top)
        if not (spread := np.ptp(at_top)):
            break
        weights *= np.exp(-4 * (at_top - at_top.min()) / spread / (1 + step) ** 0.5)
    return bound


def _edge_bound(f: Quadratic, k: int) -> float:
    """Since x·y >= λ(x + y - 1), each edge may pay out any amount up to twice its weight, and take
    the same from both its ends: OPT <= Σ paid + the k best of what the elements have left.

    At a fixed price for a place in the set, the best payments are those that leave the least sum
    of squares about that price. The bound is convex in the price, so a line search finds it.
    """
    from scipy.optimize import minimize_scalar

    edges = sparse.triu(f.pairs, 1, format="coo")
    u, v, most = edges.row, edges.col, 2 * edges.data
    lesser_end, paid = np.minimum(f.linear[u], f.linear[v]), np.zeros(edges.nnz)
    bounds = [top_sum(f.linear, k)]

    def left_over() -> Floats:
        return f.linear - np.bincount(u, paid, f.n) - np.bincount(v, paid, f.n)

    def at_price(price: float) -> float:
        paid[lesser_end <= price] = 0
        live = np.flatnonzero(lesser_end > price)
        sweeps = int(np.clip(2e7 / (len(live) + 1), 20, 300))
        paid[live] = _balance(u[live], v[live], most[live], paid[live], left_over() - price, sweeps)
        left = left_over()
        bounds.append(paid.sum() + top_sum(left, k))
        return k * price + paid.sum() + np.maximum(left - price, 0).sum()

    highest = np.sort(f.linear)[-k]
    at_price(0)
    if highest > 0:
        minimize_scalar(at_price, bounds=(0, highest), options={"xatol": highest / 500})
    return f.constant + min(bounds)


@kernel
def _balance(
    u: Indices, v: Indices, most: Floats, paid: Floats, excess: Floats, sweeps: int
) -> Floats:
    """Coordinate descent on Σ excess², one edge at a time."""
    for _ in range(sweeps):
        for e in range(len(u)):
            new = min(max(paid[e] + (excess[u[e]] + excess[v[e]]) / 2, 0.0), most[e])
            excess[u[e]] -= new - paid[e]
            excess[v[e]] -= new - paid[e]
            paid[e] = new
    return paid
