"""The approximation ratios, as formulas.

`alpha` is the inverse of the unconstrained step's ratio: 2 for double greedy, 4 for a random half.
Each ratio bounds the expected value over the optimum, for a nonnegative submodular function.

>>> round(ast_ratio(), 5), round(atg_ratio(), 5)
(0.16667, 0.19365)
"""

import math

__all__ = [
    "ast_ratio",
    "atg_parameters",
    "atg_ratio",
    "chekuri_quanrud_ratio",
    "constant_rounds_alpha",
    "fast_atg_ratio",
    "guided_ratio",
    "interlace_ratio",
    "interpolated_ratio",
    "random_greedy_ratio",
]

FAST_C = 1e6  # `fast` ATG keeps its step ε at least down to the threshold M/(ck)
THINNING = math.sqrt(2) - 1  # the probability with which `chekuri_quanrud` keeps an element


def ast_ratio(alpha: float = 2, eps: float = 0) -> float:
    """What AST's proof gives: (1 - ε)² / (4 + α), which is at least 1/(4 + α) - ε."""
    return (1 - eps) ** 2 / (4 + alpha)


def atg_parameters(eps: float) -> tuple[float, float]:
    """ATG's step ε′ between thresholds, and the c of its last threshold M/(ck)."""
    return (1 - 1 / math.e) * eps / 8, (8 / eps if eps else math.inf)


def atg_ratio(alpha: float = 2, eps: float = 0, k: int | None = None) -> float:
    """What ATG's proof gives at this ε and k, or for every k if `k` is None.

    At ε = 0 it is IteratedGreedy's ratio, (e - 1)/(e(2 + α) - α) for every k. It never falls
    more than ε below that.
    """
    return _two_passes_ratio(alpha, *atg_parameters(eps), k)


def fast_atg_ratio(alpha: float = 4, eps: float = 0.1, k: int | None = None) -> float:
    """The same proof for `fast` mode, whose step is ε itself.

    >>> round(fast_atg_ratio(), 4)
    0.1315
    """
    return _two_passes_ratio(alpha, eps, FAST_C, k)


def _two_passes_ratio(alpha: float, step: float, c: float, k: int | None) -> float:
    rate = (1 - step) ** 2
    beta = 1 - (math.exp(-rate) if k is None else (1 - rate / k) ** k)
    return (1 - 2 / (c * rate)) / (alpha + 2 / beta)


def constant_rounds_alpha(eps: float) -> float:
    """The α of the constant-round search with exact gradients. It falls to 2 with ε."""
    return 1 / max(1 / 4, (1 / 2 - eps) / (1 + 5 * eps))


def random_greedy_ratio(k: int | None = None) -> float:
    """(1 - 1/k)^(k - 1), which falls to 1/e."""
    return 1 / math.e if k is None else (1 - 1 / k) ** (k - 1)


def sampled_share(k: int, eps: float) -> float:
    """The share of the elements that FastRandomGreedy asks in a step. From 1 on it asks all."""
    return 8 * math.log(2 / eps) / (k * eps**2)


def fast_random_greedy_ratio(k: int, eps: float) -> float:
    return random_greedy_ratio(k) if sampled_share(k, eps) >= 1 else 1 / math.e - eps


def guided_steps(k: int) -> int:
    """For how many steps guided random greedy stays away from the local optimum."""
    return round(0.372 * k)


def guided_ratio(k: int, eps: float = 0) -> float:
    """The ratio of guided random greedy, as derived in docs/proofs.md.

    >>> round(guided_ratio(10**6), 4)
    0.3857
    """
    q, t = 1 - 1 / k, guided_steps(k)
    # After the guided steps, E f(A) >= b·(OPT - f(O ∩ Z)) - c·f(O ∪ Z) ...
    b = 1 - q**t
    c = b - t / k * q ** max(t - 1, 0)
    # ... and at the end, E f(A) >= a·OPT - b·f(O ∩ Z) - c·f(O ∪ Z).
    decay, fresh = q ** (k - t), (k - t) / k * q ** (k - t - 1)
    a, b, c = decay * b + fresh, decay * b, decay * c + fresh * b
    return a / (1 + c * (2 + eps) + max(b - c, 0) * (1 + eps))


def chekuri_quanrud_ratio(eps: float = 0) -> float:
    """What our proof gives for `chekuri_quanrud` on an exact extension: at least 3 - 2√2 - ε."""
    return (1 - THINNING - eps) / (1 + 1 / (THINNING * (1 - eps) ** 2))


def interlace_ratio(eps: float = 0) -> float:
    """What our proof gives for `parallel_interlace_greedy`, on every run: at least 1/4 - ε."""
    return (1 - 2 * eps / (1 - eps)) / (2 + 2 / (1 - eps) ** 2)


def interpolated_sets(k: int, eps: float) -> int:
    """Its ℓ. More sets waste less of the optimum, but fewer places in each waste more."""
    return min(k, max(2, round(min(1 / eps if eps else k, math.sqrt(k)))))


def interpolated_ratio(k: int, eps: float = 0) -> float:
    """What our proof gives for `parallel_interpolated_greedy`. It stays below 1/e.

    >>> round(interpolated_ratio(10**6, 0.1), 3)
    0.236
    """
    count, ratio = interpolated_sets(k, eps), 0.0
    spill = 1 + 2 / (k // count)
    kappa, eta = count * spill / (1 - eps) ** 2, spill * eps / (1 - eps)
    for i in range(1, count + 1):
        ratio = (kappa * ratio + (1 - 1 / count) ** i - eta) / (1 + kappa)
    return ratio
