"""`maximize`: check the arguments, set up an oracle, and run one algorithm."""

import secrets
import time
from collections.abc import Callable, Hashable, Iterable
from operator import itemgetter
from typing import Any

import numpy as np

from .algorithms.common import best_of
from .algorithms.polish import polish_solution
from .bounds import upper_bound
from .compiled import Indices
from .errors import InputError, check_count, check_number
from .objectives.base import Objective, check_objective
from .objectives.state import NOTHING
from .oracle import Event, Oracle
from .progress import Progress
from .result import Result
from .table import TABLE, check_options
from .workers.rounds import runner_for


def maximize(
    f: Objective,
    k: int,
    algorithm: str = "atg",
    *,
    mode: str = "fast",
    eps: float = 0.1,
    seed: int | None = 0,
    polish: bool | int = False,
    bound: bool = False,
    include: Iterable[Hashable] | None = None,
    exclude: Iterable[Hashable] | None = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = True,
    watch: Callable[[Event], object] | None = None,
    **options: Any,
) -> Result:
    """Choose at most k elements with a large value of `f`.

    Parameters
    ----------
    f : Objective
        Such as `MaxCut`, or a `SetFunction` around your own function.
    k : int
        The size limit. Fewer are chosen where more would not help.
    algorithm : str
        One of `ALGORITHMS`.
    mode : {"fast", "guaranteed", "paper"}
        Practical settings, the theorem's settings, or those of the paper's experiments.
    eps : float
        Accuracy, in (0, 1). Smaller is slower.
    seed : int or None
        The same seed gives the same answer wherever the rounds run. None draws a new one.
    polish : bool or int
        Improve the answer by local search. A number sets the effort, in steps.
    bound : bool
        Also work out `upper_bound`, so that the result says how near the optimum it is.
        Its cost is not in `queries`, `rounds` or `seconds`.
    include, exclude : list of labels
        Elements that must, or must not, be chosen. Those included count towards k.
    workers : int
        Run each round of a `SetFunction` on this many processes.
    executor : dask.distributed.Client or concurrent.futures.Executor
        Run them there instead.
    progress : bool
        Show a bar once the run has taken two seconds.
    watch : callable
        Called with each event of the run.
    **options
        `unconstrained` for AST and ATG, `samples` for `ene_nguyen` and `blits`, `time_limit`
        for `exact`.

    Examples
    --------
    >>> import smcc_core as smcc
    >>> smcc.maximize(smcc.MaxCut("karate"), k=2, seed=0).selected
    [33, 0]
    """
    start = time.perf_counter()
    check_objective(f)
    k, eps = check_count("k", k), check_number("eps", eps, 0, 1, closed=False)
    seed = secrets.randbits(32) if seed is None else check_count("seed", seed)
    options = check_options(algorithm, mode, options)
    polish = bool(polish) if isinstance(polish, bool | np.bool_) else check_count("polish", polish)
    if watch is not None and not callable(watch):
        raise InputError(f"watch must be a function that takes an event; got {watch!r}")
    forced, free = _split(f, k, include, exclude)
    g = f if free is None else f.restricted_to(forced, free)
    room, entry = min(k - len(forced), g.n), TABLE[algorithm]

    with (
        runner_for(g, workers, executor) as runner,
        Progress(algorithm, "queries", show=progress) as bar,
    ):
        oracle = Oracle(g, np.random.default_rng(seed), runner, watch, bar.advance)
        solution = entry.run(oracle, room, eps, mode, **options) if room else best_of(oracle, [])
        if polish and room:
            solution = polish_solution(oracle, solution, room, None if polish is True else polish)

    ratio = entry.ratio(room, eps, mode, **options) if entry.ratio else 0
    proved = ratio == 1 or (ratio > 0 and g.nonnegative and not oracle.saw_negative)
    indices = solution.indices if free is None else np.append(forced, free[solution.indices])
    return Result(
        selected=_labels_at(f, indices.tolist()),
        indices=indices.copy(),
        value=float(solution.value),
        queries=oracle.queries,
        rounds=oracle.rounds,
        seconds=time.perf_counter() - start,
        guarantee=ratio if proved else None,
        fractional_value=solution.fractional_value,
        upper_bound=upper_bound(g, room, workers=workers, executor=executor) if bound else None,
        algorithm=algorithm,
        mode=mode,
        k=k,
        eps=eps,
        seed=seed,
        polish=polish,
    )


def _labels_at(f: Objective, indices: list[int]) -> list[Hashable]:
    """Among a million labels, `itemgetter` takes half as long as a loop. It needs two or more."""
    if len(indices) < 2:
        return [f.labels[i] for i in indices]
    return list(itemgetter(*indices)(f.labels))


def _split(
    f: Objective, k: int, include: Iterable[Hashable] | None, exclude: Iterable[Hashable] | None
) -> tuple[Indices, Indices | None]:
    """The elements that are forced in, and those still open (None if all are)."""
    forced, barred = (NOTHING if x is None else f.positions_of(x) for x in (include, exclude))
    for i in np.intersect1d(forced, barred):
        raise InputError(f"{f.labels[i]!r} is in both include and exclude")
    if len(forced) > k:
        raise InputError(f"include has {len(forced)} elements, which is more than k = {k}")
    fixed = np.append(forced, barred)
    return forced, np.delete(np.arange(f.n), fixed) if len(fixed) else None
