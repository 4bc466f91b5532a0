"""Graphs that are already in memory. Nothing here changes its argument."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from ..errors import InputError
from . import columns as cols
from .build import IGNORE_WEIGHTS, Array, Edges, check_size
from .graph import Network
from .labels import in_order, number_integers
from .options import Options


def from_matrix(matrix: Any, options: Options) -> Edges:
    """Entries that are not zero are edges. Nodes are numbered from 0."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; if each row is an "
            "edge, pass pandas.DataFrame(rows)"
        )
    check_size(matrix.shape[0])
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"an adjacency matrix must hold real numbers, not {matrix.dtype}")
    if sp.issparse(matrix):
        entries = sp.csr_array(matrix.astype(float, copy=True))
    else:
        dense = np.ma.filled(matrix, 0)
        rows, columns = np.nonzero(dense)
        values = np.asarray(dense)[rows, columns].astype(float)
        entries = sp.csr_array((values, (rows, columns)), shape=dense.shape)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    symmetric = (entries != entries.T).nnz == 0
    entries = sp.triu(entries) if symmetric else entries.tocoo()
    weights = entries.data if options.weighted or (entries.data != 1).any() else None
    labels = list(range(matrix.shape[0]))
    return Edges(np.column_stack(entries.coords), weights, labels, [], not symmetric)


def from_network(graph: Network) -> Edges:
    entries = graph.adjacency.tocoo() if graph.directed else sp.triu(graph.adjacency)
    notes = [note for note in graph.notes if not note.startswith("weight:")]
    weights = entries.data if graph.weighted else None
    return Edges(np.column_stack(entries.coords), weights, graph.labels, notes, graph.directed)


def from_networkx(graph: Any, options: Options, keys: tuple[str, ...] = ("weight",)) -> Edges:
    """The weight is the first of `keys` that any edge has. An edge that lacks it weighs 1."""
    position = {node: i for i, node in enumerate(graph)}
    triples = list(graph.edges(data=True))
    pairs = np.array([(position[u], position[v]) for u, v, _ in triples], np.int32)
    ends, labels = in_order(pairs.reshape(-1, 2), position)
    edges = Edges(ends, None, labels, [], graph.is_directed())
    present = {name for *_, data in triples for name in data}
    key = next((name for name in keys if name in present), None)
    if key is not None and options.weighted is not False:
        edges.weights = _floats([data.get(key, 1) for *_, data in triples], edges)
        edges.notes.append(f"weight: attribute {key!r}")
        if lacking := sum(key not in data for *_, data in triples):
            edges.notes.append(f"edges with no weight, counted as 1: {lacking:,}")
    elif unused := sorted(map(repr, present - {"id"})):
        edges.notes.append(f"edge attributes ignored: {', '.join(unused[:8])}")
    return edges


def from_frame(frame: Any, options: Options) -> Edges:
    """One edge to a row; or an adjacency matrix, if rows and columns have the same labels."""
    import pandas as pd

    names = frame.columns.tolist()
    if options.columns is None and _is_adjacency(frame):
        square = frame.set_axis(_index_as_columns(frame)).loc[names]
        try:
            edges = from_matrix(square.to_numpy(float, na_value=np.nan), options)
        except (TypeError, ValueError):
            raise InputError("an adjacency matrix must hold real numbers") from None
        edges.ends, edges.labels = in_order(edges.ends, frame.index[_row_order(frame)].tolist())
        edges.notes.insert(0, "read as an adjacency matrix")
        return edges

    numeric = [dtype.kind in "iuf" for dtype in frame.dtypes]
    if options.columns is None and len(names) > 3 and names == list(range(len(names))):
        columns = cols.Columns(0, 1, 2 if numeric[2] else None)
    else:
        columns = cols.choose(names, numeric, options)
    sides = [frame.iloc[:, column] for column in columns[:2]]
    for side in sides:
        if side.isna().any():
            raise InputError(
                f"row {side.index[side.isna()].tolist()[0]!r} has no label in column "
                f"{side.name!r}. If it was NA or null in a file, pass the file itself"
            )
    if all(side.dtype.kind == "i" for side in sides):
        ends, labels = number_integers(np.column_stack([side.to_numpy("i8") for side in sides]))
    else:
        try:
            codes, distinct = pd.factorize(np.concatenate([s.to_numpy(object) for s in sides]))
        except TypeError as error:
            raise InputError(f"a label cannot be used: {error}") from None
        ends, labels = in_order(codes.reshape(2, -1).T, _plain_labels(distinct.tolist()))
    edges = Edges(ends, None, labels, cols.describe(names, columns, options), None)
    if columns.weight is not None and options.weighted is not False:
        weights = frame.iloc[:, columns.weight]
        if numeric[columns.weight]:
            edges.weights = weights.to_numpy(float, na_value=np.nan)
        else:
            edges.weights = _floats(weights.tolist(), edges)
    return edges


def _index_as_columns(frame: Any) -> list[Any]:
    """The row labels, spelled as the columns are: `read_csv` makes text of a header's numbers."""
    spelling = {str(name): name for name in frame.columns}
    return [spelling.get(str(name)) for name in frame.index]


def _row_order(frame: Any) -> list[int]:
    position = {name: i for i, name in enumerate(_index_as_columns(frame))}
    return [position[name] for name in frame.columns]


def _is_adjacency(frame: Any) -> bool:
    n = len(frame)
    if n == 0 or frame.shape != (n, n) or not frame.columns.is_unique:
        return False
    if set(_index_as_columns(frame)) != set(frame.columns):
        return False
    if n > 3 or frame.columns.tolist() != list(range(n)):
        return True
    values = frame.to_numpy()  # two or three unnamed edges also make a square
    return bool(frame.notna().all(axis=None) and (values.diagonal() == 0).all())


def _plain_labels(labels: list[Any]) -> list[Any]:
    """Undo what pandas does to a column of integers that once had a gap, and refuse a mix."""
    if all(isinstance(x, int | float) and x % 1 == 0 for x in labels):
        return [int(label) for label in labels]
    texts = {label for label in labels if isinstance(label, str)}
    for label in labels:
        if isinstance(label, int) and str(label) in texts:
            raise InputError(
                f"both {label!r} and {str(label)!r} are labels; give both columns the same type"
            )
    return labels


def _floats(values: list[Any], edges: Edges) -> Array:
    weights = np.empty(len(values))
    for at, value in enumerate(values):
        try:
            weights[at] = float(value)
        except (TypeError, ValueError, OverflowError):
            pair = tuple(edges.labels[i] for i in edges.ends[at])
            raise InputError(
                f"the weight of the edge {pair!r} is {value!r}, not a number; {IGNORE_WEIGHTS}"
            ) from None
    return weights
