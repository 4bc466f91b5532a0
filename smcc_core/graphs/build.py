"""From a list of edges as read, to a simple graph."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from scipy.sparse import csr_array

from ..errors import InputError
from .graph import DIRECTIONS_IGNORED, Network, counted, negative_weight
from .options import Options
from .sorting import Array, sorted_arcs

N = TypeVar("N", bound=Network)
MAX_NODES = 100_000_000
MAX_EDGES = 1_000_000_000  # both directions must fit int32 positions
IGNORE_WEIGHTS = "weighted=False ignores weights"


@dataclass
class Edges:
    """What every reader returns. Loops, repeats and both directions may be present."""

    ends: Array  # one row for each edge: two positions in `labels`
    weights: Array | None
    labels: list[Any]
    notes: list[str] = field(default_factory=list)
    directed: bool | Array | None = False  # for all edges or for each; None if the source is silent


def check_size(nodes: int, edges: int = 0) -> None:
    """Refuse a size past the limit. Call it before allocating anything of that size."""
    if nodes > MAX_NODES or edges > MAX_EDGES:
        size = counted(nodes, "node") if nodes > MAX_NODES else counted(edges, "edge")
        raise InputError(
            f"{size} is past the size limit of {MAX_NODES:,} nodes and {MAX_EDGES:,} edges"
        )


def build(edges: Edges, name: str, options: Options, kind: type[N]) -> N:
    """Drop loops, merge repeats, and make the symmetric matrix."""
    n, ends, notes = len(edges.labels), edges.ends, list(edges.notes)
    check_size(n, len(ends))
    weights = None if options.weighted is False else edges.weights
    if weights is None and options.weighted and len(ends):
        raise InputError("weighted=True, but no weights were found; name them with columns=")
    if weights is None and options.repeats == "sum" and options.weighted is None:
        weights = np.ones(len(ends))
    if weights is not None and not np.isfinite(weights).all():
        at = int(np.argmin(np.isfinite(weights)))
        pair = tuple(edges.labels[i] for i in ends[at])
        cause = "NaN or missing" if np.isnan(weights[at]) else "infinite"
        raise InputError(f"the weight of the edge {pair!r} is {cause}; {IGNORE_WEIGHTS}")

    loops = int((ends[:, 0] == ends[:, 1]).sum())
    if kind.directed:
        proper = ends[:, 0] != ends[:, 1]
        back = proper & np.logical_not(edges.directed is None or edges.directed)
        u, v = np.concatenate([ends[proper], ends[back, ::-1]]).astype(np.int64).T
        order = np.argsort(keys := u << 32 | v)
        keys = keys[order]
        weights = None if weights is None else np.append(weights[proper], weights[back])[order]
    else:
        keys, weights = sorted_arcs(ends, weights, n)
        notes += [DIRECTIONS_IGNORED] * bool(np.any(edges.directed))
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    again = np.flatnonzero(~first)
    if weights is not None and len(again):
        weights = _merge(keys, weights, first, edges.labels, options.repeats)
    indptr = np.searchsorted(keys, np.arange(n + 1) << 32)
    indptr -= np.searchsorted(again, indptr)
    indices = keys.astype(np.int32)[first]  # the low half of a key
    data = keys[: len(indices)].view(np.float64)  # their memory is free now
    data[:] = 1 if weights is None else weights + 0.0  # no -0.0
    data = data.copy() if 2 * len(again) > len(data) else data

    if edges.weights is not None and weights is None:
        notes.append("weights ignored")
    repeats = len(again) // (1 if kind.directed else 2)
    if loops:
        notes.append(f"{counted(loops, 'self-loop')} dropped")
    if repeats:
        fate = f"merged by {options.repeats}" if options.repeats and weights is not None else ""
        notes.append(f"{counted(repeats, 'repeated or reversed pair')} {fate or 'dropped'}")
    adjacency = csr_array((data, indices, indptr.astype(np.int32)), shape=(n, n))
    return kind(adjacency, edges.labels, name, tuple(notes))


def _merge(keys: Array, weights: Array, first: Array, labels: list[Any], rule: str | None) -> Array:
    """One weight for each run of equal keys."""
    if rule is None:
        clash = ~first[1:] & (weights[1:] != weights[:-1])
        if clash.any():
            raise _conflict(keys, weights, keys[np.argmax(clash)], labels)
        return weights[first]
    starts = np.flatnonzero(first)
    if rule in ("min", "max"):
        return (np.minimum if rule == "min" else np.maximum).reduceat(weights, starts)
    ordered = weights[np.lexsort((weights, keys))]  # so that rounding ignores the order of rows
    with np.errstate(over="ignore"):
        sums = np.add.reduceat(ordered, starts)
    if not np.isfinite(sums).all():
        raise InputError("the weights of a repeated pair add up to infinity")
    return sums if rule == "sum" else sums / np.diff(starts, append=len(keys))


def _conflict(keys: Array, weights: Array, key: int, labels: list[Any]) -> InputError:
    def pair(key: int) -> tuple[Any, Any]:
        return labels[key >> 32], labels[key & 0xFFFFFFFF]

    seen = weights[keys == key]
    message = (
        f"the pair {pair(key)!r} is listed with different weights, {seen.min()} and {seen.max()}. "
        f"Settle it with repeats='sum', 'mean', 'min' or 'max'; {IGNORE_WEIGHTS}."
    )
    at = int(np.argmin(weights))
    if weights[at] < 0:
        message += f" Also, {negative_weight(*pair(keys[at]), weights[at])}"
    return InputError(message)
