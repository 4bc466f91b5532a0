"""What every objective has in common."""

import hashlib
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ..compiled import Floats, Indices
from ..errors import InputError, check_count, check_number
from .state import Ask, Query, State, ValueState


class Objective:
    """A submodular function on the subsets of `elements`: a count, or a list of labels.

    A subclass needs only `value`. Call an objective with labels to get their value. Objectives
    on the same elements combine as ``f + 0.5 * g``.
    """

    nonnegative = True  # whether f(S) >= 0 for every S, which every ratio needs
    monotone = False  # True only if no gain is ever negative
    proved_submodular = False  # True if its form proves it, so that no run needs to watch for it
    in_process = False  # True if it answers a round faster than the round could be sent
    prefers_batches = False  # True if a round should reach it in as few pieces as possible

    def __init__(self, elements: int | Iterable[Hashable]) -> None:
        self.labels: Sequence[Any]
        if isinstance(elements, str | bytes) or not isinstance(elements, Iterable):
            self.labels = range(check_count("elements (a count, or a list of labels)", elements))
            return
        if isinstance(elements, set | frozenset):  # their order changes from process to process
            elements = sorted(elements, key=repr)
        self.labels = elements.tolist() if isinstance(elements, np.ndarray) else list(elements)
        try:
            positions = self._positions
        except TypeError as error:
            raise InputError(f"labels must be hashable: {error}") from None
        if len(positions) < self.n:
            twice = next(x for i, x in enumerate(self.labels) if positions[x] != i)
            raise InputError(f"labels must be distinct, but {twice!r} appears more than once")

    @property
    def n(self) -> int:
        return len(self.labels)

    def value(self, indices: Indices) -> float:
        """The value of the set of elements at these distinct positions."""
        raise NotImplementedError(f"{type(self).__name__} must define value(indices)")

    def __call__(self, labels: Iterable[Hashable]) -> float:
        indices = self.positions_of(labels)
        return float(self.answer_values([(indices, len(indices), -1)])[0])

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.n:,} elements)"

    def with_costs(self, costs: float | Sequence[float] | Mapping[Any, float]) -> "Objective":
        """f(S) less the costs of S: one number for all, one for each element, or a dict by label.

        The result may be negative, so `maximize` reports no guarantee for it.
        """
        return self._less(self._per_element("costs", costs, missing=0.0))

    def __add__(self, other: Any) -> "Objective":
        from .combined import Sum

        if isinstance(other, Objective):
            return Sum([(1.0, self), (1.0, other)])
        return self if isinstance(other, int) and other == 0 else NotImplemented  # sum() adds 0

    def __mul__(self, weight: float) -> "Objective":
        from .combined import Sum

        what = "an objective's weight (a negative one breaks submodularity)"
        return Sum([(check_number(what, weight, 0, math.inf), self)])

    __radd__, __rmul__ = __add__, __mul__

    # Optional overrides, for speed.

    def empty_state(self, ask: Ask) -> State:
        """The empty set."""
        return ValueState(self, ask)

    def answer_values(self, queries: list[Query]) -> Floats:
        out = np.empty(len(queries))
        for i, query in enumerate(queries):
            indices = _spelled_out(query)
            with blame(self.labels[j] for j in indices) as labels:
                out[i] = finite(self.value(indices), labels)
        return out

    def ask_values(self, ask: Ask, sets: Sequence[Indices]) -> Floats:
        if self.in_process:
            return np.array([self.value(s) for s in sets], np.float64)
        return ask(self, "answer_values", [(s, len(s), -1) for s in sets])

    def least_gains(self, ask: Ask, xs: Indices) -> Floats:
        """For each x, a floor on its gain on any set: by default, its gain on all the others."""
        everything = self.empty_state(ask)
        everything.add(np.arange(self.n))
        return everything.gains(xs)

    def _less(self, costs: Floats) -> "Objective":
        from .combined import Sum
        from .quadratic import Quadratic

        return Sum([(1.0, self), (1.0, Quadratic.modular(self.labels, -costs))])

    def restricted_to(self, include: Indices, free: Indices) -> "Objective":
        """S -> f(include + S), on the elements `free`."""
        from .combined import Restricted

        return Restricted(self, include, free)

    def identity_parts(self) -> list[Any]:
        """Arrays and text that tell this function from another. By default, seeded probes."""
        rng = np.random.default_rng(0)
        sizes = np.geomspace(1, self.n + 1, 32).astype(int) - 1
        probes = [(rng.permutation(self.n)[:size], size, -1) for size in sizes]
        return [" ".join(f"{value:.12g}" for value in self.answer_values(probes))]

    # Helpers for subclasses and for the rest of the library.

    def content_digest(self) -> str:
        digest = hashlib.sha256()
        for part in [repr(list(self.labels)), *self.identity_parts()]:
            data: Any = (
                part.encode() if isinstance(part, str) else np.ascontiguousarray(part, "<f8")
            )
            digest.update(hashlib.sha256(data).digest())
        return digest.hexdigest()[:32]

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return {label: i for i, label in enumerate(self.labels)}

    def positions_of(self, labels: Iterable[Hashable]) -> Indices:
        """The positions of `labels`, in their order, each once."""
        if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
            raise InputError(f"expected a list of labels, such as [{labels!r}]; got {labels!r}")
        try:
            return np.array([self._positions[x] for x in dict.fromkeys(labels)], np.int64)
        except KeyError as error:
            some = ", ".join(map(repr, self.labels[:3]))
            raise InputError(f"{error} is not an element; the labels begin {some}") from None
        except TypeError as error:
            raise InputError(f"labels must be hashable: {error}") from None

    def _per_element(self, name: str, numbers: Any, missing: float = math.nan) -> Floats:
        """One finite number for each element, from one number, a list, or a dict or Series."""
        try:
            if hasattr(numbers, "items"):
                by_label = dict(numbers.items())
                out = np.full(self.n, missing)
                out[self.positions_of(by_label)] = list(by_label.values())
            else:
                out = np.array(numbers, np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"cannot use {name}: {error}") from None
        if out.shape not in ((), (self.n,)):
            raise InputError(f"{name} needs {self.n} numbers, one for each element; got {out.size}")
        out = np.broadcast_to(out, self.n).copy()
        if not np.isfinite(out).all():
            label = self.labels[int(np.argmin(np.isfinite(out)))]
            raise InputError(f"{name} has no finite number for {label!r}")
        return out


def check_objective(f: Any) -> Objective:
    if not isinstance(f, Objective):
        raise InputError(
            f"expected an objective, not a {type(f).__name__}: wrap a graph as MaxCut(graph), "
            "or a function as SetFunction(fn, elements)"
        )
    return f


def finite(value: Any, labels: Iterable[Hashable]) -> float:
    """`value` as a float; `labels` is the set that it belongs to, for the error."""
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        value = value.item()
    if not isinstance(value, Real) or not math.isfinite(value):
        shown = "NaN" if isinstance(value, float) and math.isnan(value) else repr(value)
        raise InputError(f"the function returned {shown} for {show(labels)}, not a finite number")
    return float(value)


@contextmanager
def blame(labels: Iterable[Hashable]) -> Iterator[Iterable[Hashable]]:
    """Put the set on an exception from a user's function: in a note, and as `failed_set`."""
    try:
        yield labels
    except InputError:
        raise
    except Exception as error:
        vars(error)["failed_set"] = failed = frozenset(labels)
        error.add_note(f"The function raised this for the set {show(failed)}")
        raise


def show(labels: Iterable[Hashable], most: int = 50) -> str:
    texts = sorted(map(repr, labels), key=lambda text: (len(text), text))
    more = f", and {len(texts) - most:,} more" if len(texts) > most else ""
    return "{" + ", ".join(texts[:most]) + more + "}"


def _spelled_out(query: Query) -> Indices:
    sequence, length, x = query
    base = sequence[:length]
    if x < 0:
        return base.copy()
    return base[base != x] if x in base else np.append(base, x)
