"""Find the table in a file's rows: its header, its body and its columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from symfif.errors import InputError, quoted
from symfif.files.data.headings import OWN_NAMES, key
from symfif.files.data.rows import Rows, check_size
from symfif.files.data.spelling import Look, look, symbol_parts
from symfif.files.text import notify

_SAMPLE_ROWS = 200
_NUMERIC = {Look.NUMBER, Look.DATE}
_VALUES = {*_NUMERIC, Look.SYMBOLIC}
_ORNAMENT = re.compile(r"[-=_+|: ]{3,}|\[.*\]|\(\D*\)")  # a rule, or a unit under its heading


@dataclass(frozen=True)
class Column:
    """The column of `sheet` at `index`, counted from 0."""

    sheet: "Sheet"
    index: int
    heading: str

    @cached_property
    def cells(self) -> list[str]:
        """One cell for each row of the body."""
        index = self.index
        return [row[index] if index < len(row) else "" for row in self.sheet.body]

    @cached_property
    def looks(self) -> set[Look]:
        """What the first cells look like, empty ones aside."""
        return {look(cell) for cell in self.cells[:_SAMPLE_ROWS] if cell}

    def __str__(self) -> str:
        return f"column {self.index + 1}" + (f" ({quoted(self.heading)})" if self.heading else "")

    def place(self, i: int) -> str:
        """Where cell i is in the file."""
        return f"row {self.sheet.numbers[i]}, {self}"

    def error(self, i: int, complaint: str) -> InputError:
        """An error about cell i; the `complaint` continues a sentence that begins with it."""
        cell = quoted(self.cells[i]) if self.cells[i] else "the cell"
        return InputError(f"{self.sheet.name}, {self.place(i)}: {cell} {complaint}")


@dataclass(eq=False)
class Sheet:
    """A table: the `header` if it has one, and the `body` with its rows' `numbers` in the file."""

    name: str
    separator: str
    header: list[str] | None
    numbers: list[int]
    body: list[list[str]]

    @cached_property
    def columns(self) -> list[Column]:
        """Every column, also the empty ones."""
        headings = self.header or []
        width = max(len(headings), *map(len, self.body))
        check_size(self.name, cells=width * len(self.body))
        return [Column(self, i, headings[i] if i < len(headings) else "") for i in range(width)]


def find_sheet(rows: Rows, decimal: str | None) -> Sheet:
    """The table without the titles above it and the notes below it."""
    cells, name = rows.cells, rows.name
    if not cells:
        raise InputError(f"{name} holds no data")
    widths = Counter(_filled(row) for row in cells[:_SAMPLE_ROWS] if _looks(row) & _VALUES)
    width = max(widths, key=lambda w: (widths[w], w), default=1)
    header, start = _top(rows, width)
    end = len(cells)
    while end > start and width > 1 and _is_note(cells[end - 1], rows.separator):
        end -= 1
    if start == end:
        raise InputError(f"{name} holds no rows of numbers")
    check_size(name, rows=end - start)
    if end < len(cells):
        notify(name, f"the text from row {rows.numbers[end]} on is not data, and was left out")
    sheet = Sheet(name, rows.separator, header, rows.numbers[start:end], cells[start:end])
    if decimal is None and rows.separator == ",":
        _check_commas(sheet, cells[start - 1] if start else None)
    _check_rows(sheet)
    return sheet


def _filled(row: Sequence[str]) -> int:
    return len(row) - row.count("")


def _looks(row: Sequence[str]) -> set[Look]:
    return {look(cell) for cell in row[:50] if cell}


def _has_own_name(row: Sequence[str]) -> bool:
    return any(key(cell) in OWN_NAMES for cell in row[:50])


def _top(rows: Rows, width: int) -> tuple[list[str] | None, int]:
    """The header, and the index of the first row of data.

    A row with a number in it is taken for a title only if a header follows it or it has
    another shape than the data, so that a broken first row is reported and not dropped.
    """
    head = rows.cells[:_SAMPLE_ROWS]
    solid = next((i for i in range(len(head)) if _is_solid(rows, i, width)), len(head))
    wordy = [i for i in range(solid) if _is_header(head[i], width, rows.separator)]
    if wordy:
        named = [i for i in wordy if _has_own_name(head[i]) and _filled(head[i]) >= width]
        at = (named or wordy)[-1]
        start = at + 1
        while start < len(head) and _is_ornament(head[start]):
            start += 1
        return head[at], start
    start = 0
    while start < solid and _is_title(head[start], width):
        start += 1
    # NumPy's savetxt and gnuplot keep the header in a comment.
    comments = [row for row in rows.comments if _names_columns(row, head[start:])]
    return comments[-1] if comments else None, start


def _is_solid(rows: Rows, i: int, width: int) -> bool:
    """Whether row i is surely data."""
    row = rows.cells[i][:50]
    looks = [look(cell) for cell in row]
    values = [kind for kind in looks if kind in _VALUES]
    if (
        i + 1 < len(rows.cells)
        and key(row[0]) == "x"
        and Look.SYMBOLIC not in _looks(rows.cells[i + 1][:1])
    ):
        return False  # the header of x,2023,2024
    if _NUMERIC & set(values):
        if len(values) >= min(width, 2):
            return rows.separator != " " or looks[0] in _VALUES or _filled(row) == width
        return looks[0] in _NUMERIC and len(row) > 1
    if not values or len(values) < min(width, _filled(row)) or _filled(row) < min(width, 2):
        return False
    return _is_symbolic_data(rows, i)


def _is_symbolic_data(rows: Rows, i: int) -> bool:
    """Tell a row of symbols, such as x_0,y_0, from a header such as t,v."""
    row = [cell for cell in rows.cells[i] if cell]
    parts = [symbol_parts(cell) for cell in row]
    if any(part and part[1] == "0" for part in parts) or any("`" in cell for cell in row):
        return True
    below = [cell for cell in next(iter(rows.cells[i + 1 : i + 2]), []) if cell]
    if _has_own_name(row) or Look.SYMBOLIC not in _looks(below[:2]):
        return False
    if None in parts:
        return True
    for part, under in zip(parts, map(symbol_parts, below)):
        if part and under and part[0] == under[0]:
            return part[1].isdigit()
    if _has_own_name(below):
        return False
    raise InputError(
        f"{rows.name}, row {rows.numbers[i]}: {quoted(' '.join(row))} may be a header or "
        "symbols: head the columns x and y"
    )


def _is_header(row: list[str], width: int, separator: str) -> bool:
    looks = _looks(row)
    if _is_ornament(row) or looks <= {Look.MISSING}:
        return False
    if looks & _NUMERIC:
        return key(row[0]) == "x" and _filled(row) >= width
    if separator == " " and len(row) != width:  # the words of a title are not headings
        return (
            len(row) <= width + 4
            and {"x", "y"} <= set(map(key, row))
            and all(key(cell) in OWN_NAMES or symbol_parts(cell) for cell in row)
        )
    return _filled(row) >= min(width, 2) or _has_own_name(row) or (not row[0] and width == 2)


def _is_ornament(row: list[str]) -> bool:
    return any(row) and all(_ORNAMENT.fullmatch(cell) for cell in row if cell)


def _is_title(row: list[str], width: int) -> bool:
    first = next((cell for cell in row if cell), "")
    if _is_ornament(row):
        return True
    return look(first) is Look.WORD and (_filled(row) != width or not _looks(row) & _NUMERIC)


def _is_note(row: list[str], separator: str) -> bool:
    """Whether a last row is prose, such as the source of the data, or a rule."""
    first = next((cell for cell in row if cell), "")
    prose = look(first) is Look.WORD and first[0].isalpha()
    if separator == " ":
        return _is_ornament(row) or (prose and len(row) > 1 and look(row[1]) is Look.WORD)
    return _is_ornament(row) or (prose and (_filled(row) == 1 or _looks(row) == {Look.WORD}))


def _names_columns(comment: list[str], body: list[list[str]]) -> bool:
    """Whether a comment is a header: a name for each column, and not a phrase like 'y values'."""
    width = max(map(len, body), default=0)
    if len(comment) != width or _looks(comment) & _NUMERIC or _is_ornament(comment):
        return False
    return width == 1 or "x" in map(key, comment) or key(comment[0]) not in OWN_NAMES


def _check_commas(sheet: Sheet, above: list[str] | None) -> None:
    """Refuse two columns of whole numbers that may well be one column with decimal commas."""
    sample = sheet.body[:_SAMPLE_ROWS]
    if not all(re.fullmatch(r"[-−]?\d+(;\d+)?", ";".join(row)) for row in sample):
        return
    pairs = [i for i, row in enumerate(sample) if len(row) == 2]
    padded = [i for i in pairs if re.match(r"0\d", sample[i][1]) or sample[i][0] == "-0"]
    one_heading = above is not None and len(above) == 1
    if pairs and (one_heading or (sheet.header is None and (padded or len(pairs) < len(sample)))):
        i = (padded or pairs)[0]
        raise InputError(
            f"{sheet.name}, row {sheet.numbers[i]}: {quoted(','.join(sample[i]))} may be two "
            "cells or one number: pass --decimal point for two, or --decimal comma for one"
        )


def _check_rows(sheet: Sheet) -> None:
    """Refuse a second header, and rows whose cells cannot be matched with the columns."""
    header, body = sheet.header, sheet.body
    if header in body:
        row = sheet.numbers[body.index(header)]
        raise InputError(f"{sheet.name}, row {row} repeats the header: keep one table in a file")
    lengths = Counter(map(len, body))
    usual = len(header) if header else max(lengths, key=lambda n: (lengths[n], n))
    if not sheet.separator or set(lengths) == {usual}:
        return
    for i, row in enumerate(body):
        if len(row) > usual and any(row[usual:]):
            # A note may follow the numbers, but a number too many means that one was cut in two.
            at = usual - bool(header and sheet.separator == " ")
            if look(row[at]) is not Look.WORD or (header and sheet.separator != " "):
                raise _misfit(sheet, i, usual)
        elif len(row) < usual and sheet.separator == " " and 0 < i < len(body) - 1:
            longer = next((other for other in body[:_SAMPLE_ROWS] if len(other) > len(row)), row)
            if longer is row or look(longer[len(row)]) is not Look.WORD:
                raise _misfit(sheet, i, usual)


def _misfit(sheet: Sheet, i: int, usual: int) -> InputError:
    count = len(sheet.body[i])
    advice = ": put quotes round a cell that holds a comma" if sheet.separator == "," else ""
    return InputError(
        f"{sheet.name}, row {sheet.numbers[i]} has {count} cell{'s' * (count > 1)}, but "
        f"{'the header has' if sheet.header else 'other rows have'} {usual}{advice}"
    )
