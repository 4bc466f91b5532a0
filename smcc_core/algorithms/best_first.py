"""The pass of `fast` ATG: falling thresholds, with the best first among near ties."""

import math

import numpy as np

from .. import theory
from ..compiled import Indices
from ..objectives.state import NOTHING
from ..oracle import Oracle
from .common import second_look, steps_down
from .pool import TINY, Pool
from .sampling import random_orders
from .threshseq import threshseq

PATIENCE = 4  # sorted steps at one level, for each doubling of n


def best_first_pass(oracle: Oracle, pool: Pool, k: int, eps: float, barred: Indices) -> Indices:
    """Grow `pool.taken` until it is full or nothing gains. Returns the part worth keeping.

    Each level is a share ε below the last. It begins with sorted steps, which come close to greedy
    but can be slow, as a sorted order may put rivals side by side. After O(log n) of them ThreshSeq
    finishes the level in a random order. The ratio needs O(log(k)/ε) levels; if gains are left
    after so many, one last level takes any positive gain. docs/proofs.md has the proof.
    """
    levels = 1 + steps_down(1, 1 / (theory.FAST_C * k), eps)
    kept, level, steps, width = [NOTHING], math.inf, 0, 0
    while (room := k - len(pool.taken)) > 0:
        if not (top := pool.top()):
            if (gains := second_look(oracle, pool.taken, barred)) is None:
                break
            pool, level = Pool(oracle, gains, taken=pool.taken), math.inf
            continue
        if top < level:
            level = max((1 - eps) * top, TINY) if levels > 0 else TINY
            levels, steps = levels - 1, PATIENCE * oracle.n.bit_length()
        if steps:
            taken, width = _sorted_step(oracle, pool, room, top, eps, max(width, room + 3))
            steps -= 1
        else:
            taken = threshseq(oracle, pool, k, level, eps)
        kept.append(taken)
    return np.concatenate(kept)


def _sorted_step(
    oracle: Oracle, pool: Pool, room: int, top: float, eps: float, width: int
) -> tuple[Indices, int]:
    """Two rounds: ask the `width` best gains again, and take the best of those that held up.

    Returns what it took, and how many the next step should ask at least.
    """
    asked, tau = pool.leaders((1 - eps / 2) * top, width)
    places = pool.refreshed(asked, tau)
    oracle.emit("filter", tau=tau, passed=pool.elements[places])
    size = room if tau == top else math.ceil(room / 4)  # among exact ties, any is greedy's choice
    width = 2 * len(asked) if len(places) < size else 0
    if not len(places):
        return NOTHING, width
    places = random_orders(oracle.rng, places, len(places))[0]
    places = places[np.argsort(-pool.last_gain[places], kind="stable")[:size]]
    order, gains = pool.elements[places], pool.last_gain[places]
    if len(order) > 1:
        gains[1:] = oracle.gains_at(pool.taken, order[np.newaxis], np.arange(1, len(order)))[0]
    good = gains >= tau  # leaving out the others can only raise the gains of these
    pool.take(places[good])
    oracle.emit("take", tau=tau, order=order, gains=gains, taken=order[good], kept=order[good])
    return order[good], width
