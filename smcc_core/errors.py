"""The errors and warnings of the library, and checks on plain arguments."""

import difflib
import math
import sys
import warnings
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np


class InputError(ValueError):
    """An argument, file or function value that cannot be used. The message names the cause."""


class WorkerError(RuntimeError):
    """Worker processes kept dying, or an executor can no longer run anything."""


def check_count(name: str, value: Any, least: int = 0) -> int:
    """Return `value` as an int if it is a whole number of at least `least`."""
    if not _is_number(value) or value != int(value) or value < least:
        raise InputError(f"{name} must be a whole number, {least} or more; got {value!r}")
    return int(value)


def check_number(name: str, value: Any, low: float, high: float, closed: bool = True) -> float:
    """Return `value` as a float if it lies in [low, high], or in (low, high) when not `closed`."""
    if not _is_number(value) or not (low <= value <= high if closed else low < value < high):
        span = f"[{low:g}, {high:g}]" if closed else f"({low:g}, {high:g})"
        raise InputError(f"{name} must be a finite number in {span}; got {value!r}")
    return float(value)


def check_flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def check_name(what: str, name: Any, known: Collection[str]) -> str:
    """Return `name` if it is one of `known`; else list them, with the closest one first."""
    if isinstance(name, str) and name in known:
        return name
    close = difflib.get_close_matches(str(name).lower(), known, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"unknown {what} {name!r}.{hint} Known: {', '.join(known) or 'none'}")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def warn(message: str) -> None:
    """A warning that points at the line of the user's that led to it."""
    level, frame, inside = 1, sys._getframe(), ("smcc_core.", "contextlib")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(inside):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
