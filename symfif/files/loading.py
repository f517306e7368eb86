"""The one reader of data files, behind `load` and every command."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from symfif.errors import InputError, quoted
from symfif.files import stored
from symfif.files.data import nodes, roles
from symfif.files.data.cells import Reader
from symfif.files.data.delimited import split_text
from symfif.files.data.headings import MATRIX, SCALE_NAMES, key
from symfif.files.data.roles import Choice
from symfif.files.data.rows import MAX_DATA_BYTES
from symfif.files.data.sheet import Column, Sheet, find_sheet
from symfif.files.data.spelling import Look
from symfif.files.data.xlsx import is_workbook, split_workbook
from symfif.files.text import Source, decode, name_of, notify, read_bytes
from symfif.functions.validation import checked_mesh, checked_scale, checked_values
from symfif.numbers.arithmetic import Scalar, is_rational
from symfif.numbers.reading import Number, is_sequence

# How a constructor's error names an entry of an argument.
_ENTRY = re.compile(r"\b(x|y|z|points|scale)\[(\d+)\](?:\[(\d)\]\[(\d)\])?")


class Channels(NamedTuple):
    """Signals side by side, in the order of `time`. A file without a header has no names."""

    time: tuple[Scalar, ...] | None
    time_name: str | None
    names: tuple[str, ...] | None
    columns: tuple[tuple[Scalar, ...], ...]


@dataclass
class _Data:
    """What a file says: a constructor's arguments, and where each entry of them stands."""

    name: str
    kind: str
    arguments: dict[str, Any]
    columns: Mapping[str, Column] = field(default_factory=dict)
    rows: dict[str, Sequence[int]] = field(default_factory=dict)

    def located(self, build: Callable[[], Any]) -> Any:
        """Call `build`, and let its errors name rows and columns rather than indices."""
        try:
            return build()
        except InputError as error:
            message = _ENTRY.sub(self._place, str(error))
            joint = "," if message.startswith("row ") else ":"
            raise InputError(f"{self.name}{joint} {message}") from None

    def _place(self, entry: re.Match[str]) -> str:
        role, rows = entry[1], self.rows.get(entry[1], ())
        if int(entry[2]) >= len(rows):
            return entry[0]
        i = rows[int(entry[2])]
        if entry[3]:
            role = MATRIX[2 * int(entry[3]) + int(entry[4])]
        if role in self.columns:
            return self.columns[role].place(i)
        what = "point" if role == "points" else role
        return f"the {what} in row {self.columns['y'].sheet.numbers[i]}"


def load(
    path: Source,
    *,
    scale: Number | Iterable[Number] | None = None,
    kind: str | None = None,
    x: Choice = None,
    y: Choice = None,
    z: Choice = None,
    bc_type: Any = None,
    center: Iterable[Number] | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> Any:
    """The FIF through the data in a CSV, TSV, text, xlsx or JSON file; ``-`` is standard input.

    `kind` is "affine" (the default), "hidden", "spline" or "polar"; a JSON table has its own.
    `x`, `y` and `z` choose columns by name, or by number from 1. `scale`, `bc_type` and `center`
    are the constructor's and replace the file's; a hidden FIF's scale may be just d, h, l, m.

    Numbers are read exactly. A change to the data, such as sorting, gives a `SymfifWarning`, and
    what is ambiguous an `InputError`: `decimal` ("point" or "comma") settles ``1,234``, and
    `dates` ("dmy" or "mdy") settles ``01/02/2024``.

    >>> file = getfixture("tmp_path") / "nodes.csv"
    >>> _ = file.write_text("X;Y\\n0;0\\n0,5;1/3\\n1;0\\n")
    >>> load(file, scale=0.3)
    AffineFIF(x=(0, 1/2, 1), y=(0, 1/3, 0), scale=(3/10, 3/10))
    """
    _check_option("kind", kind, tuple(stored.KINDS))
    data = _read(path, kind, {"x": x, "y": y, "z": z}, scale is None, decimal, dates)
    for name, value, option, owner in (
        ("bc_type", bc_type, "--bc", "spline"),
        ("center", center, "--center", "polar"),
    ):
        if value is not None:
            if data.kind != owner:
                raise InputError(f"{option} is for --kind {owner}, but this FIF is {data.kind}")
            data.arguments[name] = value
    if scale is not None:
        data.arguments["scale"] = _matrix(scale) if data.kind == "hidden" else scale
    elif "scale" not in data.arguments:
        where = "columns headed d, h, l and m" if data.kind == "hidden" else "a scale column"
        raise InputError(f"{data.name} gives no scale: pass --scale, or add {where}")
    fif = data.located(lambda: stored.family(data.kind)(**data.arguments))
    if data.kind == "polar" and scale is None and data.columns:
        _check_arcs(data, fif)
    return fif


def read_nodes(
    path: Source,
    *,
    x: Choice = None,
    y: Choice = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> tuple[tuple[Scalar, ...], tuple[Scalar, ...], tuple[Scalar, ...] | None]:
    """At least three increasing x, their y, and the intervals' scale if the file has one."""
    data = _read(path, None, {"x": x, "y": y, "z": None}, True, decimal, dates)
    xs, ys = _graph(data)
    if data.kind != "affine" or "scale" not in data.arguments:
        return xs, ys, None
    return xs, ys, data.located(lambda: checked_scale(data.arguments["scale"], len(xs) - 1))


def read_channels(
    path: Source,
    *,
    x: Choice = None,
    y: Choice = None,
    decimal: str | None = None,
    dates: str | None = None,
    content: bytes | None = None,
) -> Channels:
    """Every column of numbers, or only `y`, apart from the time.

    The time is `x`, a column that is headed as one or holds dates, or the first of several if
    it increases throughout. `content` is the file's bytes, if the caller has read them.
    """
    sheet = _open(path, content, decimal, dates)
    if isinstance(sheet, str):
        xs, ys = _graph(_from_json(sheet, name_of(path), None, {"x": x, "y": y}))
        return Channels(xs, "x", ("y",), (ys,))
    chosen = roles.named(sheet, {"x": x} if y is None else {"x": x, "y": y})
    free = [c for c in roles.free_columns(sheet, chosen, 1) if key(c.heading) not in SCALE_NAMES]
    clock = chosen.get("x") or next(filter(roles.is_time, free), None)
    signals = [chosen["y"]] if "y" in chosen else [c for c in free if c != clock]
    if not signals:
        raise InputError(f"{sheet.name} has no column of numbers to take as the signal")
    reader = Reader(free + list(chosen.values()), decimal)
    time = clock and nodes.abscissae(clock, reader, dates)
    if clock is None and free and free[0].index < signals[-1].index:
        first = reader.numbers(free[0]) if free[0].looks == {Look.NUMBER} else ()
        if first and is_rational(first) and all(p < q for p, q in pairwise(first)):
            clock, time = free[0], first
            signals = [column for column in signals if column != clock]
            notify(sheet.name, f"{clock} increases, so it was read as the time")
    columns = [reader.numbers(column) for column in signals]
    names = tuple(column.heading for column in signals) if sheet.header else None
    if clock is None or not time:
        nodes.counted(sheet)
        return Channels(None, None, names, tuple(columns))
    order = nodes.sorting(clock, time)
    nodes.announce_sorting(clock, order)
    time, *columns = (_arranged(values, order) for values in (time, *columns))
    return Channels(time, clock.heading or None, names, tuple(columns))


def _check_option(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if value is not None and not (isinstance(value, str) and value in choices):
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {quoted(value)}")


def _open(
    path: Source, content: bytes | None, decimal: str | None, dates: str | None
) -> Sheet | str:
    """A file's table, or its text if it is JSON. The content decides, not the file's name."""
    _check_option("decimal", decimal, ("point", "comma"))
    _check_option("dates", dates, ("dmy", "mdy"))
    data = read_bytes(path, MAX_DATA_BYTES) if content is None else content
    name = name_of(path)
    if is_workbook(data):
        return find_sheet(split_workbook(data, name), decimal)
    text = decode(data, name)
    return text if stored.is_json(text) else find_sheet(split_text(text, name, decimal), decimal)


def _from_json(text: str, name: str, kind: str | None, choices: Mapping[str, Choice]) -> _Data:
    data = _Data(name, *stored.from_json(text, name))
    if kind not in (None, data.kind):
        raise InputError(f"{name} is a table of the kind {data.kind}, not {kind}")
    for role, choice in choices.items():
        if choice is not None:
            raise InputError(f"{name} is a JSON table, so --{role} has no column to choose")
    return data


def _read(
    path: Source,
    kind: str | None,
    choices: dict[str, Choice],
    with_scale: bool,
    decimal: str | None,
    dates: str | None,
) -> _Data:
    sheet = _open(path, None, decimal, dates)
    if isinstance(sheet, str):
        return _from_json(sheet, name_of(path), kind, choices)
    kind = kind or "affine"
    if kind != "hidden" and choices.pop("z") is not None:
        raise InputError(f"--z is for --kind hidden, but this FIF is {kind}")
    scale_roles = list(MATRIX) if kind == "hidden" else ["scale"]
    columns = roles.choose(sheet, choices, scale_roles)
    reader = Reader(list(columns.values()), decimal)
    data = _Data(sheet.name, kind, {}, columns)
    order = _add_points(data, reader) if kind == "polar" else _add_nodes(data, reader, dates)
    factors = [columns[role] for role in scale_roles if role in columns]
    span = nodes.scale_rows(factors, closed=kind == "polar") if with_scale else None
    if span is not None:
        if absent := [role for role in scale_roles if role not in columns]:
            raise InputError(f"{sheet.name} has no column {absent[0]}: add it, or pass --scale")
        if not isinstance(order, range):
            i = next(i for i, j in enumerate(order) if i != j)
            raise columns["x"].error(
                i,
                f"is out of order, so it is unclear which interval each value in {factors[0]} "
                "belongs to: sort the rows by x, or pass --scale",
            )
        _add_scale(data, factors, span, reader)
    if "x" in columns:
        nodes.announce_sorting(columns["x"], order)
    return data


def _add_nodes(data: _Data, reader: Reader, dates: str | None) -> Sequence[int]:
    columns = data.columns
    if "x" in columns:
        x = nodes.abscissae(columns["x"], reader, dates)
    else:
        x = nodes.counted(columns["y"].sheet)
    values = {"x": x} | {role: reader.numbers(columns[role]) for role in "yz" if role in columns}
    order = nodes.sorting(columns["x"], x) if "x" in columns else range(len(x))
    for role in values:
        data.arguments[role], data.rows[role] = _arranged(values[role], order), order
    return order


def _add_points(data: _Data, reader: Reader) -> Sequence[int]:
    if "x" not in data.columns:
        raise InputError(f"{data.name} has one column, but the points of a polar FIF need x and y")
    points = tuple(zip(*(reader.numbers(data.columns[role]) for role in "xy")))
    data.arguments["points"], data.rows["points"] = points, range(len(points))
    return data.rows["points"]


def _add_scale(data: _Data, factors: list[Column], span: slice, reader: Reader) -> None:
    if data.kind == "polar":
        values = [reader.numbers(factors[0])]
    else:
        values = [nodes.interval_scale(column, span, reader) for column in factors]
    matrices = [((d, h), (l, m)) for d, h, l, m in zip(*values)] if len(values) > 1 else None
    data.arguments["scale"] = matrices or values[0]
    data.rows["scale"] = range(len(factors[0].cells))[span]


def _arranged(values: tuple[Scalar, ...], order: Sequence[int]) -> tuple[Scalar, ...]:
    return values if isinstance(order, range) else tuple(values[i] for i in order)


def _matrix(scale: Any) -> Any:
    """A hidden FIF's scale, with four plain values d, h, l, m put into their matrix."""
    values = list(scale) if is_sequence(scale) else [scale]
    if any(map(is_sequence, values)):
        return values
    if len(values) != len(MATRIX):
        raise InputError(f"a hidden FIF's --scale is four values d,h,l,m, not {len(values)}")
    return [values[:2], values[2:]]


def _check_arcs(data: _Data, fif: Any) -> None:
    """Refuse scales that stand beside points in another order than the curve visits them."""
    points, column = data.arguments["points"], data.columns["scale"]
    moved = [i for i, point in enumerate(fif._arguments()["points"]) if point != points[i]]
    if moved and len(set(data.arguments["scale"])) > 1:
        raise column.error(
            moved[0],
            "stands by a point that is out of counter-clockwise order, so it is unclear which "
            "arc it belongs to: order the points, or pass --scale",
        )


def _graph(data: _Data) -> tuple[tuple[Scalar, ...], tuple[Scalar, ...]]:
    if data.kind == "polar":
        raise InputError(f"{data.name} is a polar table, but this needs the nodes of a graph")
    x = data.located(lambda: checked_mesh(data.arguments["x"]))
    return x, data.located(lambda: checked_values(data.arguments["y"], "y", len(x)))
