"""Objectives made of others: weighted sums, and a function with some elements fixed."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from ..compiled import Floats, Indices
from ..errors import InputError
from .base import Objective
from .state import NOTHING, Ask, State


class Sum(Objective):
    """Σ weight·f over `terms`. Elements are matched by label, in the first term's order."""

    def __init__(self, terms: list[tuple[float, Objective]]) -> None:
        self.labels = terms[0][1].labels
        self._terms = [(weight, self._aligned(f)) for weight, f in terms]
        self.nonnegative = all(f.nonnegative for _, f in terms)
        self.monotone = all(f.monotone for _, f in terms)
        self.proved_submodular = all(f.proved_submodular for _, f in terms)
        self.in_process = all(f.in_process for _, f in terms)

    def _aligned(self, f: Objective) -> Objective:
        if f.labels is self.labels or list(f.labels) == list(self.labels):
            return f
        for odd in set(f.labels) ^ set(self.labels):
            raise InputError(f"objectives in a sum need the same elements; one lacks {odd!r}")
        return f.restricted_to(NOTHING, f.positions_of(self.labels))

    def value(self, indices: Indices) -> float:
        return sum(weight * f.value(indices) for weight, f in self._terms)

    def ask_values(self, ask: Ask, sets: Sequence[Indices]) -> Floats:
        return np.sum([weight * f.ask_values(ask, sets) for weight, f in self._terms], axis=0)

    def empty_state(self, ask: Ask) -> State:
        return LinkedState(self.n, [(weight, f.empty_state(ask)) for weight, f in self._terms])

    def least_gains(self, ask: Ask, xs: Indices) -> Floats:
        return sum((w * f.least_gains(ask, xs) for w, f in self._terms if w), np.zeros(len(xs)))

    def identity_parts(self) -> list[Any]:
        return [f"{weight!r} {f.content_digest()}" for weight, f in self._terms]

    def __repr__(self) -> str:
        return " + ".join(repr(f) if w == 1 else f"{w:g} * ({f!r})" for w, f in self._terms)


class Restricted(Objective):
    """S -> f(include + S), on the elements `free`."""

    def __init__(self, f: Objective, include: Indices, free: Indices) -> None:
        self.labels = [f.labels[i] for i in free.tolist()]
        self.nonnegative, self.in_process = f.nonnegative, f.in_process
        self.monotone, self.proved_submodular = f.monotone, f.proved_submodular
        self._whole, self._include, self._free = f, include, free

    def value(self, indices: Indices) -> float:
        return self._whole.value(np.append(self._include, self._free[indices]))

    def ask_values(self, ask: Ask, sets: Sequence[Indices]) -> Floats:
        return self._whole.ask_values(ask, [np.append(self._include, self._free[s]) for s in sets])

    def empty_state(self, ask: Ask) -> State:
        whole = self._whole.empty_state(ask)
        whole.add(self._include)
        return LinkedState(self.n, [(1.0, whole)], self._free)

    def least_gains(self, ask: Ask, xs: Indices) -> Floats:
        return self._whole.least_gains(ask, self._free[xs])

    def identity_parts(self) -> list[Any]:
        return [self._whole.content_digest(), self._include, self._free]

    def __repr__(self) -> str:
        return repr(self._whole)


class LinkedState(State):
    """A weighted sum of states, in which our element x is `places[x]`."""

    def __init__(
        self, n: int, parts: list[tuple[float, State]], places: Indices | None = None
    ) -> None:
        super().__init__(n)
        self.parts = parts
        self.places = np.arange(n) if places is None else places

    def copy(self) -> Self:
        twin = super().copy()
        twin.parts = [(weight, part.copy()) for weight, part in self.parts]
        return twin

    def update_tables(self, xs: Indices, sign: int) -> None:
        for _, part in self.parts:
            (part.add if sign > 0 else part.remove)(self.places[xs])

    def gains(self, xs: Indices) -> Floats:
        return np.sum([w * part.gains(self.places[xs]) for w, part in self.parts], axis=0)

    def gains_along(self, orders: Indices, at: Indices) -> Floats:
        orders = self.places[orders]
        return np.sum([w * part.gains_along(orders, at) for w, part in self.parts], axis=0)

    def gains_across(self, extras: Sequence[Indices], xs: Indices) -> Floats:
        extras, xs = [self.places[extra] for extra in extras], self.places[xs]
        return np.sum([w * part.gains_across(extras, xs) for w, part in self.parts], axis=0)
