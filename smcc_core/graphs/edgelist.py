"""Text files with one edge to a line: plain lists, Gset, KONECT and Matrix Market."""

import io
import re

import numpy as np

from ..errors import InputError
from . import doubts
from .build import Edges, check_size
from .columns import Columns
from .graph import counted
from .labels import in_order
from .layout import Layout, guess_layout, sample
from .memory import from_matrix
from .options import Options
from .rows import SPACE, Row, Splitter, usual_width
from .table import Table


def read_edge_list(data: bytes, options: Options) -> Edges:
    splitter, above, rows = sample(data, options)
    sizes = _integers(rows[0], 2)
    may_be_gset = options.format is None and options.header is None and options.columns is None
    if options.format == "gset" or (
        may_be_gset and sizes and usual_width(row.fields for row in rows[1:]) == 3
    ):
        if not sizes:
            raise rows[0].error("a Gset file starts with its numbers of nodes and edges")
        return _read_counted(data, splitter, rows, sizes, options, "Gset")

    if options.format is None and options.columns is None:
        doubts.check_not_matrix(rows)
    layout = guess_layout(splitter, above, rows, options)
    table = Table(data, layout, options.decimal)
    edges = table.read()
    if isinstance(edges.labels[0], str):
        if options.comments is None:
            doubts.check_comments(above, table.doubtful, layout, edges)
        doubts.check_names(rows, layout, edges, options)
    elif above and (konect := re.match(r"% *(sym|asym|bip)\b", above[0].text)):
        edges.directed = konect[1] == "asym"
        return _as_konect(edges, konect[1] == "bip", above[1:2])
    elif may_be_gset and sizes and layout.width == 2 and _counts_fit(edges, *sizes):
        if sizes[1] <= sizes[0]:
            check_size(sizes[0])
            raise rows[0].error(
                "this is either an edge or the numbers of nodes and edges; pass format='edges' "
                "or format='gset'"
            )
        return _read_counted(data, splitter, rows, sizes, options, "Gset")
    return edges


def _integers(row: Row, count: int) -> tuple[int, ...]:
    """The row's fields, if they are `count` whole numbers."""
    whole = len(row.fields) == count and all(re.fullmatch("[0-9]{1,99}", f) for f in row.fields)
    return tuple(map(int, row.fields)) if whole else ()


def _counts_fit(edges: Edges, n: int, m: int) -> bool:
    """Whether the first row, read as an edge, also gives the size of the rest."""
    if m == 0 or m != len(edges.ends) - 1:
        return False
    low, high = edges.labels[edges.ends[1:].min()], edges.labels[edges.ends[1:].max()]
    return (low >= 1 and high <= n) or (low == 0 and high < n < m)


def _read_counted(
    data: bytes,
    splitter: Splitter,
    rows: list[Row],
    sizes: tuple[int, ...],
    options: Options,
    kind: str,
) -> Edges:
    """The edges below a first row that gives the numbers of nodes and edges."""
    n, m = sizes[0], sizes[-1]
    check_size(n, m)
    edges = Edges(np.empty((0, 2), np.int32), None, [])
    if len(rows) > 1:
        width = max(2, min(3, usual_width(row.fields for row in rows[1:])))
        weight = 2 if width == 3 and options.weighted is not False else None
        notes = ["weights ignored" if weight is None else "weight: column 2"] * (width == 3)
        layout = Layout(splitter, rows[1].number, Columns(0, 1, weight), width, notes=notes)
        edges = Table(data, layout, options.decimal).read()
    if len(edges.ends) != m:
        raise rows[0].error(
            f"this promises {counted(m, 'edge')}, but {len(edges.ends):,} follow. The file is cut "
            "off or edited, or else this line is an edge whose weight is missing"
        )
    base = 0 if edges.labels[:1] == [0] and edges.labels[-1] < n else 1
    if strays := [x for x in edges.labels if type(x) is not int or not base <= x < n + base]:
        stray = next((x for x in strays if not re.fullmatch("[1-9][0-9]*", str(x))), strays[0])
        lines = splitter.rows(map(bytes.decode, io.BytesIO(data)))
        body = (row for row in lines if row.number > rows[0].number and not row.comment)
        row = next(row for row in body if str(stray) in row.fields[:2])
        raise row.error(f"the node {stray} is not a number from 1 to {n}")
    edges.directed = kind == "Matrix Market" and b"general" in data[: data.index(b"\n")].lower()
    edges.notes.insert(0, f"{kind} format")
    return _with_all_nodes(edges, base, n)


def _with_all_nodes(edges: Edges, base: int, n: int) -> Edges:
    edges.ends = (np.array(edges.labels, np.int32) - base)[edges.ends]
    edges.labels = list(range(base, n + base))
    return edges


def _as_konect(edges: Edges, bipartite: bool, second: list[Row]) -> Edges:
    edges.notes.insert(0, "KONECT format")
    if bipartite:  # each side has its own node 1
        sides = edges.ends + np.array([0, len(edges.labels)])
        used, ends = np.unique(sides, return_inverse=True)
        names = [f"{side}{label}" for side in "LR" for label in edges.labels]
        edges.ends, edges.labels = in_order(ends.reshape(-1, 2), [names[i] for i in used])
        edges.notes.append("bipartite: the two sides are labelled L1, L2, ... and R1, R2, ...")
    elif second and (sizes := re.fullmatch(r"% *\d+ +(\d{1,99}) +\1\s*", second[0].text)):
        n = int(sizes[1])
        check_size(n)
        if edges.labels[0] >= 1 and edges.labels[-1] <= n:
            return _with_all_nodes(edges, 1, n)
    return edges


def read_matrix_market(data: bytes, options: Options) -> Edges:
    banner = data[: data.index(b"\n")].decode().lower().split()
    if {"complex", "skew-symmetric", "hermitian", "vector"} & set(banner):
        raise InputError(f"a graph needs a real, symmetric matrix, not {' '.join(banner[1:])!r}")
    splitter, _, rows = sample(data, Options(delimiter=SPACE))
    dense = "array" in banner
    if not (sizes := _integers(rows[0], 2 if dense else 3)):
        raise rows[0].error("expected the numbers of rows, columns and entries of the matrix")
    check_size(max(sizes[:2]))
    if sizes[0] != sizes[1]:
        raise rows[0].error("an adjacency matrix must be square")
    if not dense:
        return _read_counted(data, splitter, rows, sizes, options, "Matrix Market")
    edges = from_matrix(_read_dense(data, sizes[0]), options)
    edges.labels = list(range(1, sizes[0] + 1))
    edges.notes.insert(0, "Matrix Market format")
    return edges


def _read_dense(data: bytes, n: int) -> np.ndarray:
    from scipy.io import mmread

    if n * (n - 1) > len(data):
        raise InputError(f"the file is cut off: it is too short for {n:,} rows and columns")
    try:
        return mmread(io.BytesIO(data))
    except (ValueError, OverflowError) as error:
        raise InputError(f"not a valid Matrix Market file: {error}") from None
