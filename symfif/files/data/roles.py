"""Decide which column is x, which is y, and which hold the scale."""

import operator
import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from symfif.errors import InputError, quoted
from symfif.files.data import headings
from symfif.files.data.headings import key
from symfif.files.data.sheet import Column, Sheet
from symfif.files.data.spelling import Look
from symfif.files.text import notify

Choice: TypeAlias = str | int | None
"""A column's name or its number from 1; None leaves the choice to the file."""

_LISTED = 8


def choose(
    sheet: Sheet, choices: Mapping[str, Choice], scale_roles: Sequence[str]
) -> dict[str, Column]:
    """A column for each role in `choices`, and for the `scale_roles` that the file has.

    The user's choices come first, then the headings, then the order of the columns. A single
    column is y, and then there is no x.
    """
    roles = named(sheet, choices)
    if len(scale_roles) > 1:
        wanted = {role: {role} for role in scale_roles}
    else:
        wanted = {"scale": headings.SCALE_NAMES}
    for role, names in wanted.items():
        if column := _headed(sheet, names, roles):
            roles[role] = column
    missing = [role for role in choices if role not in roles]
    free = free_columns(sheet, roles, len(missing))
    if scale_roles == ["scale"] and "scale" not in roles:
        letters = [c for c in free[len(missing) :] if key(c.heading) in headings.SCALE_LETTERS]
        if len(letters) == 1:
            roles["scale"] = letters[0]
            free.remove(letters[0])
            notify(sheet.name, f"{letters[0]} was read as the scale")
    if "x" in missing and len(missing) > 1:
        times = [column for column in free if is_time(column)]
        free.sort(key=lambda column: [column] != times[:1] or len(free) < len(missing))
    elif missing == ["x"]:  # what stands right of y is more likely its error than x
        free = [c for c in free if c.index < roles["y"].index or len(free) == 1 or is_time(c)]
    if len(free) == len(missing) - 1 and "x" in missing and "z" not in choices:
        missing.remove("x")
    if len(free) < len(missing):
        raise _too_few(sheet, missing[len(free)], roles, free)
    guessed = dict(zip(missing, free))
    spare = free[len(missing) :]
    if sheet.header is None and len(spare) == len(scale_roles) and _ends_blank(spare):
        guessed |= dict(zip(scale_roles, spare))
    roles |= guessed
    if "x" not in roles:
        _check_single(sheet, roles, "y" in guessed)
    elif guessed and (spare or _passes_over(sheet, roles)):
        taken = ", ".join(f"{column} as {role}" for role, column in guessed.items())
        notify(sheet.name, f"read {taken}; --x and --y choose other columns")
    return roles


def named(sheet: Sheet, choices: Mapping[str, Choice]) -> dict[str, Column]:
    """The columns that the user chose, and those that are headed by the name of their role."""
    roles: dict[str, Column] = {}
    for role, choice in choices.items():
        if choice is not None:
            column = _chosen(sheet, role, choice)
            for other in roles:
                if roles[other] == column:
                    raise InputError(f"{sheet.name}: --{other} and --{role} both choose {column}")
            roles[role] = column
    for role in choices:
        if role not in roles and (headed := _headed(sheet, {role}, roles)):
            roles[role] = headed
    return roles


def free_columns(sheet: Sheet, roles: Mapping[str, Column], needed: int) -> list[Column]:
    """The columns without a role that hold values; a counter or labels only if `needed`."""
    free = [c for c in sheet.columns if c not in roles.values() and _holds_values(c)]
    if len(free) > needed and _only_names_rows(free[0]):
        del free[0]
    return free


def is_time(column: Column) -> bool:
    """Whether the heading or the cells say that this is a column of times."""
    return key(column.heading) in headings.TIME_NAMES or column.looks == {Look.DATE}


def _chosen(sheet: Sheet, role: str, choice: Choice) -> Column:
    columns = sheet.columns
    if isinstance(choice, str):
        text = choice.strip()
        for same in (str.strip, str.casefold, key):
            found = [c for c in columns if c.heading and same(c.heading) == same(text)]
            if found:
                return _only(found, f"choose one by its number with --{role}")
        number = int(text) if re.fullmatch("[0-9]{1,9}", text) else 0
    elif isinstance(choice, bool) or not hasattr(choice, "__index__"):
        raise InputError(f"{role} must be a column's name or number, not {quoted(choice)}")
    else:
        number = operator.index(choice)  # type: ignore[arg-type]
    if 1 <= number <= len(columns):
        return columns[number - 1]
    names = ", ".join(quoted(c.heading, 20) for c in columns[:_LISTED])
    names = (
        f": {names}{', ...' * (len(columns) > _LISTED)}" if sheet.header else ", without a header"
    )
    raise InputError(
        f"{sheet.name} has no column {quoted(choice)} for --{role}; "
        f"its columns are 1 to {len(columns)}{names}"
    )


def _headed(sheet: Sheet, names: set[str], roles: Mapping[str, Column]) -> Column | None:
    found = [c for c in sheet.columns if key(c.heading) in names and c not in roles.values()]
    return _only(found, "rename one, or choose by number") if found else None


def _only(found: list[Column], advice: str) -> Column:
    if len(found) > 1:
        name = found[0].sheet.name
        raise InputError(f"{name}: {found[0]} and {found[1]} have the same name: {advice}")
    return found[0]


def _holds_values(column: Column) -> bool:
    """Whether a column is meant as numbers, even if they are broken, and is not notes."""
    if Look.WORD not in column.looks:
        return bool(column.looks) or (bool(column.heading) and column.index < 2)
    cells = [cell for cell in column.cells[:200] if cell]
    numeric = sum(bool(re.match(r"\W{0,2}\d", cell)) for cell in cells)
    return 2 * numeric >= len(cells) or Look.NUMBER in column.looks


def _only_names_rows(column: Column) -> bool:
    """Whether a column is a counter, such as pandas and R write, or labels such as A or P1."""
    cells = column.cells[:200]
    if all(re.fullmatch(r"[A-W]_?\d*", cell) for cell in cells):
        return True
    if column.sheet.header is None or key(column.heading) not in headings.COUNTER_NAMES:
        return False
    return all(map(str.isdigit, cells))


def _ends_blank(columns: list[Column]) -> bool:
    """Whether these columns, which have no heading, have the shape of a scale."""
    return all(
        not (column.cells[0] and column.cells[-1])
        or all(re.fullmatch(r"[-−]?(0?[.,]\d+|0|\d+/\d+|.*e-\d+)", c) for c in column.cells[:200])
        for column in columns
    )


def _passes_over(sheet: Sheet, roles: Mapping[str, Column]) -> bool:
    """Whether a column that holds something was left out, before the last one in use."""
    last = max(column.index for column in roles.values())
    return any(c.looks and c not in roles.values() for c in sheet.columns[:last])


def _check_single(sheet: Sheet, roles: Mapping[str, Column], guessed: bool) -> None:
    """Before y is placed at 0, 1, 2, ...: it must not be an x whose y is broken."""
    y = roles["y"]
    others = [c for c in sheet.columns if c.looks and c not in roles.values()]
    if guessed and others and others[-1].index > y.index:
        raise others[-1].error(0, "is not a number; if there is no x, choose y with --y")
    if others:
        notify(sheet.name, f"read {y} as y at x = 0, 1, 2, ...; --x chooses a column for x")


def _too_few(
    sheet: Sheet, role: str, roles: Mapping[str, Column], free: list[Column]
) -> InputError:
    for column in sheet.columns:
        if column.looks and column not in free and column not in roles.values():
            return column.error(0, f"is not a number, and no other column is left for {role}")
    return InputError(f"{sheet.name} has no column for {role}")
