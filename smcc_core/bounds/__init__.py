"""Upper bounds on the optimum, one method to a file. Each is valid wherever its search stops."""

from typing import Any, Literal

import numpy as np

from ..errors import InputError, check_count
from ..objectives.base import Objective, check_objective
from ..objectives.quadratic import Quadratic
from ..objectives.state import NOTHING
from ..oracle import Oracle
from ..workers.rounds import runner_for
from .general import general_bound
from .linear import linear_bound

SLACK = 1e-12  # relative; covers rounding


def upper_bound(
    f: Objective,
    k: int,
    *,
    tight: bool | Literal["auto"] = False,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = True,
) -> float:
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
    if not isinstance(tight, bool | np.bool_) and not (isinstance(tight, str) and tight == "auto"):
        raise InputError(f"tight must be False, True or 'auto'; got {tight!r}")
    with runner_for(f, workers, executor) as runner:
        oracle = Oracle(f, np.random.default_rng(0), runner)
        if k == 0:
            return float(oracle.values([NOTHING])[0])
        if isinstance(f, Quadratic):
            bound = linear_bound(f, k)
        else:
            bound = general_bound(f, oracle, k)
    return float(bound + SLACK * abs(bound))
