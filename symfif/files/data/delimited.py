"""Cut text into rows and cells, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from symfif.errors import InputError
from symfif.files.data.rows import Rows, check_size
from symfif.files.data.spelling import SPREADSHEET_ERROR, Look, look
from symfif.limits import MAX_ROWS

_NOTHING = "\x1f"  # a separator that no table holds, for a single column
_SAMPLE_LINES, _SAMPLE_WIDTH = 100, 400
# What a spreadsheet shows in a broken or narrow cell does not begin a comment.
_COMMENT = re.compile(rf'[ \t]*"?(?:(?!{SPREADSHEET_ERROR}|#{{3,}}[,;\t] *[-+\d])#+|%+|//)')
_STARTS_WITH_NUMBER = re.compile(r'^[ \t"]*[-+]?\.?\d', re.MULTILINE)
_SPACED_CELL = re.compile(
    r'"([^"]*)"|(#\s.*)'
    r"|(\d+[-/.]\d+[-/.]\d+ \d+:\S+(?: [AaPp][Mm]\b)?"  # a date and its time
    r"|[^\W\d]\S* [(\[][^\s()\[\]]*[)\]]"  # a heading and its unit
    r"|(?:\S|(?<=\d)[\xa0\u2009\u202f](?=\d{3}\b))+)"
)


def split_text(text: str, name: str, decimal: str | None) -> Rows:
    """The rows of CSV, TSV or text with semicolons, bars or spaces between the cells."""
    check_size(name, lines=(count := text.count("\n")))
    if count >= MAX_ROWS:  # refuse before the work of cutting; the exact count comes later
        check_size(name, rows=len(_STARTS_WITH_NUMBER.findall(text)))
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=([,;\t| ])"?[,;]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    comments = _take_comments(lines) if any(mark in text for mark in ("#", "%", "//")) else []
    separator = declared[1] if declared else _separator(lines, decimal)
    rows = Rows(name, separator, comments=[_cut(line, separator) for line in comments])
    if separator == " ":
        cut_by_words = text.isascii() and not any(mark in text for mark in '"#:([')
        records = enumerate(map(str.split if cut_by_words else _spaced, lines), 1)
        return _filled(rows, records, lines)
    check_size(name, cells=text.count(separator or _NOTHING))
    return _filled(rows, _records(lines, separator, name), lines)


def _filled(rows: Rows, records: Iterator[tuple[int, list[str]]], lines: list[str]) -> Rows:
    count = 0
    for number, cells in records:
        # pandas writes "" for a missing value that is alone in its row
        if any(cells) or lines[number - 1] == '""':
            rows.numbers.append(number)
            rows.cells.append(cells)
            count += len(cells)
            check_size(rows.name, cells=count)
    return rows


def _take_comments(lines: list[str]) -> list[str]:
    """Blank the comment lines, and return those above the first number."""
    comments, above = [], True
    for i, line in enumerate(lines):
        if mark := _COMMENT.match(line):
            lines[i] = ""
            if above:
                comments.append(line[mark.end() :])
        elif above and _STARTS_WITH_NUMBER.match(line):
            above = False
    return [comment[: 100 * _SAMPLE_WIDTH] for comment in comments[-_SAMPLE_LINES:]]


def _separator(lines: list[str], decimal: str | None) -> str:
    """The separator that leaves most lines with the most text in cells that can be read."""
    filled = list(filter(str.strip, lines))
    ends = filled[:_SAMPLE_LINES] + filled[_SAMPLE_LINES:][-_SAMPLE_LINES:]
    sample = [line[:_SAMPLE_WIDTH] for line in ends]
    candidates = ["\t", ";", "|", ",", " ", ""]
    if decimal == "comma" and not any(re.match(r'"?[^\W\d]+"?,"?[^\W\d]', s) for s in sample):
        candidates.append(candidates.pop(3))
    votes: Counter[str] = Counter()
    for line in sample:
        cuts = {c: _cut(line, c) for c in candidates if c in line or c == " "}
        scores = {c: _readable(cells) for c, cells in cuts.items() if len(cells) > 1 or not c}
        best = max(scores.values())
        if best:
            votes.update(c for c, score in scores.items() if score == best)
    if votes[" "] >= votes["\t"] > 0 and _tabs_only_align(sample):
        candidates.remove("\t")
    return max(candidates, key=votes.__getitem__) if votes else _commonest(sample)


def _commonest(sample: list[str]) -> str:
    """For a file without a readable cell: a separator that makes its error point at one."""
    return max(["", "\t", ";", ","], key=lambda c: sum(c in line for line in sample) if c else 0)


def _tabs_only_align(sample: list[str]) -> bool:
    """Whether the rows have equally many values, but not equally many tabs between them."""
    rows = [line.rstrip().split("\t") for line in sample if _STARTS_WITH_NUMBER.match(line)]
    values = {len("".join(cell + " " for cell in row).split()) for row in rows}
    tabs = {line.count("\t") for line in sample if _STARTS_WITH_NUMBER.match(line)}
    return len(values) == 1 and len(tabs) > 1 and len({len(row) for row in rows}) > 1


def _readable(cells: list[str]) -> int:
    values = (cell for cell in cells if look(cell) not in (Look.WORD, Look.MISSING))
    return len(re.sub(r"[\s,]", "", "".join(values)))


def _cut(line: str, separator: str) -> list[str]:
    if separator == " ":
        return _spaced(line)
    reader = csv.reader([line], delimiter=separator or _NOTHING, skipinitialspace=True)
    return [cell.strip() for cell in next(reader)]


def _spaced(line: str) -> list[str]:
    found = _SPACED_CELL.findall(line)
    return [inside.strip() or cell for inside, comment, cell in found if not comment]


def _records(lines: list[str], separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    # The added line shows an open quote, which would otherwise swallow the rest in silence.
    reader = csv.reader([*lines, ""], delimiter=separator or _NOTHING, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            end = reader.line_num
            if end > start and (end > len(lines) or _holds_rows(lines[start:end], separator)):
                raise InputError(f"{name}, row {start}: a quotation mark is not closed")
            if cells:
                if "#" in cells[-1]:
                    cells[-1] = re.split(r"\s#\s", cells[-1])[0]
                yield start, list(map(str.strip, cells))
            start = end + 1
    except csv.Error:
        raise InputError(
            f"{name}, row {start}: a cell is too long, or a quotation mark is not closed"
        ) from None


def _holds_rows(lines: list[str], separator: str) -> bool:
    """Whether the further lines of a quoted cell look like rows of data."""
    starts = (line.partition(separator or _NOTHING)[0][:_SAMPLE_WIDTH].strip() for line in lines)
    return any(look(start) in (Look.NUMBER, Look.DATE) for start in starts)
