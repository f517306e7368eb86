"""Find the formulas that assume something, such as ``x_0 = 0`` or ``d_n = d``, and claim nothing."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy as sp

from symfif.audit.checking.assumptions import UNIT_INTERVAL, Assumptions, data_equations
from symfif.audit.checking.context import Context
from symfif.audit.checking.definitions import domain_ends
from symfif.audit.checking.meanings import Setting, role_in
from symfif.audit.checking.paper import Display, Formula, Statement
from symfif.audit.checking.quantities import (
    DETERMINED,
    FIRST,
    LAST,
    SCALES,
    K,
    quantities,
    quantity,
    role_of,
    roles_in,
)
from symfif.audit.checking.quoting import as_formula, written_out
from symfif.audit.checking.rules import NO_NEGATIVE_SCALE, UNIFORM, Equation, compatible, rules_for
from symfif.audit.checking.splines import add_spline_meanings
from symfif.audit.prover.quotients import substituted
from symfif.audit.reader.evaluation import UnknownNameError
from symfif.audit.reader.names import Name, is_letter
from symfif.audit.reader.tokens import Token, UnreadableError
from symfif.theory.symbols import N, n
from symfif.typeset.letters import Letter

_CONDITION = re.compile(
    r"\b(if|iff|when|whenever|unless|provided|case|assum\w+|suppos\w+|let|take|choose|for)"
    r"( (that|of|now|also|where))?( \$ (and|or))*( \$)?\Z"
)
_NUMBER = r"-?(?:\d+(?:\.\d+)?(?:/\d+)?|¤\{?\d+\}?\{?\d+\}?)"
_POINT = rf"\({_NUMBER}(?:,{_NUMBER}){{1,2}}\)"
_NOT_NEGATIVE = re.compile(r"0[<≤](.(?:_.)?)(?:[<≤]1)?|(.(?:_.)?)(?:[>¤]0|∈[\[(]0,1[\])])")
_LONGEST = 80
_MOST_POINTS = 17


def find_assumptions(context: Context) -> tuple[Assumptions, set[tuple[int, Formula]]]:
    """The paper's assumptions, and the offset and first side of each formula that is one."""
    found, premises = Assumptions(context.outline), set()
    for display in context.paper.displays:
        _add_data(context, display, found)
        for statement in display.statements:
            _add_signs(context, statement, display, found)
            for run in statement.content.runs:
                if sum(len(side.tokens) for side in run) <= _LONGEST and _add_run(
                    context, statement, run, found
                ):
                    premises.add((statement.at, run[0]))
    return found, premises


def _add_data(context: Context, display: Display, found: Assumptions) -> None:
    """Note an example's list of points or knots, and a bare mention of [0, 1]."""
    if re.match(r"(.:)?\[0,1\](→|\Z)", display.shape):
        before = context.outline.words(context.outline.sentence(display.at).start, display.at)
        is_domain = re.search(r"\b(on|of|over)( the)?( interval)? \$\Z", before)
        if is_domain or ":" in display.shape:
            found.add(
                UNIT_INTERVAL, "the unit interval", display.at, "" if is_domain else "doubtful"
            )
    if re.search(rf"{_POINT}(,{_POINT}){{2}}", display.shape) and "…" not in display.shape:
        points = [p[1:-1].split(",") for p in re.findall(_POINT, display.shape)]
        numbers = [tuple(map(_number, point)) for point in points[:_MOST_POINTS]]
        usable = len(points) <= _MOST_POINTS and all(v.is_Rational for p in numbers for v in p)
        equations = data_equations(numbers) if usable else ()
        found.add(equations, "the example's data", display.at, "example")


def _number(text: str) -> sp.Expr:
    parts = re.fullmatch(r"(-?)¤(?:\{(\d+)\}|(\d))\{?(\d+)\}?", text)
    top, _, bottom = (f"{parts[1]}{parts[2] or parts[3]}/{parts[4]}" if parts else text).partition(
        "/"
    )
    usable = len(text) < 30 and "¤" not in top
    return sp.Rational(top) / sp.Integer(bottom or 1) if usable else sp.nan


def _add_signs(
    context: Context, statement: Statement, display: Display, found: Assumptions
) -> None:
    """Note ``0 < d_n < 1``, and the number of maps in ``x_0 < x_1 < x_2``."""
    content = statement.content
    if content.signs[:1] not in (("<",), (r"\le",), (">",), (r"\ge",), (r"\in",)):
        return
    notation = context.notations.at(statement.at)[0]
    roles = [side.name and role_in(notation, side.name) for side in content.sides]
    kinds = [role[0] if role else side.shape for role, side in zip(roles, content.sides)]
    if (
        (kinds[:2] == ["0", "d"] and content.signs[0] in ("<", r"\le") and kinds[2:] in ([], ["1"]))
        or (kinds == ["d", "0"] and content.signs[0] in (">", r"\ge"))
        or (kinds[0] == "d" and re.fullmatch(r"[\[(]0,1[\])]", kinds[1]))
    ):
        found.add((NO_NEGATIVE_SCALE,), "no negative scale", statement.at)
    elif len(kinds) > 2 and set(kinds) == {"x"} and all(r and r[1].isdigit() for r in roles):
        found.add(((N, sp.S(len(kinds) - 1)),), f"{len(kinds) - 1} maps", statement.at, "example")


def _add_run(
    context: Context, statement: Statement, run: list[Formula], found: Assumptions
) -> bool:
    """Note what a chain of equal sides assumes. True if it is a premise and so claims nothing."""
    setting = context.setting(statement)
    add_spline_meanings(context, statement, setting)
    tokens = [token for side in run for token in (Token("="), *side.tokens)][1:]
    parameters: dict[Name, sp.Symbol] = {}
    try:
        equations = list(_equations(setting, run, parameters))
    except UnreadableError:
        return False
    sides = [side for equation in equations for side in equation]
    roles, kind = roles_in(*sides), ""
    if not equations or any(side.has(sp.Sum, sp.Integral) for side in sides) or setting.indices[1:]:
        return False
    if any(
        s.name not in (p.name for p in parameters.values()) and s not in (N, n)
        for side in sides
        for s in side.free_symbols
    ):
        return False  # it has a variable
    before = context.outline.words(context.outline.sentence(statement.at).start, statement.at)
    is_condition = bool(_CONDITION.search(before))
    if roles & set(DETERMINED) and not (role_of(sides[0]) in SCALES and not parameters):
        if roles & set("xyz") or len(roles & set(DETERMINED)) > 1 or not roles_in(sides[0]):
            return False
        if not is_condition:
            if not (sides[1].is_number or parameters) or not sides[0].has(n):
                return False
            kind = "" if parameters else "doubtful"
    elif parameters and run[0].name in parameters:
        if roles != {"x"} or not sides[1].has(n) or run[0].name.sub:
            return False  # a definition
        kind = "doubtful"  # h = x_n - x_{n-1} may or may not say that all widths are equal
    elif not roles and not (sides[0].has(N, n) and sides[1].is_number and len(run) == 2):
        return False
    if sides[0].has(n) and not roles:
        if not is_condition:
            return False
    else:
        equations = [(substituted(a, {n: K}), substituted(b, {n: K})) for a, b in equations]
    inner = any(q.args[0].is_Integer and q.args[0] > 0 for q in quantities(*sides[:1]))
    kind = kind or "example" * (inner or not roles)
    family = setting.notation.family
    usable = compatible(tuple(equations), family)
    if (
        usable
        and parameters
        and not sides[0].has(K, n)
        and run[-1].name in parameters
        and not any(s.text == r"\dots" for s in run)
    ):
        return False  # x_N = b names a value
    if usable and not rules_for(tuple(equations), family):
        return False  # an identity
    if usable or is_condition:
        said = as_formula(written_out(tokens))
        found.add(tuple(equations) * usable, said, statement.at, kind, tuple(parameters.items()))
    return is_condition


def _equations(
    setting: Setting, run: list[Formula], parameters: dict[Name, sp.Symbol]
) -> Iterator[Equation]:
    if ends := domain_ends(run):
        yield from (
            (end, v)
            for end, side in zip((FIRST, LAST), ends)
            if not side.name and (v := setting.read(side)).is_number
        )
        return
    values = [_with_parameters(setting, side, parameters) for side in run if side.text != r"\dots"]
    if not values:
        return
    if len(values) < len(run):  # d_1 = \dots = d_N
        if role_of(values[0]) in (*SCALES, "a"):
            last = values[-1] if not role_of(values[-1]) else quantity(role_of(values[0]), 1)
            yield UNIFORM if role_of(values[0]) == "a" else (quantity(role_of(values[0]), K), last)
        return
    if values[0].is_number:
        values.reverse()
    for left, right in pairwise(values):
        if left.is_Matrix and right.is_Matrix and left.shape == right.shape:
            yield from zip(left, right)
        elif not (left.is_Matrix or right.is_Matrix):
            yield left, values[-1] if values[-1].is_number else right


def _with_parameters(setting: Setting, side: Formula, parameters: dict[Name, sp.Symbol]) -> Any:
    """A side's value, in which up to two plain letters that mean nothing yet are constants."""
    setting.parameters = parameters
    while True:
        try:
            return setting.read(side)
        except UnknownNameError as error:
            if not is_letter(str(error.name)) or error.name in parameters or len(parameters) > 1:
                raise
            if any(
                call.name == error.name
                and len(call.arguments) == 1
                and not re.search("[+-]", call.arguments[0])
                for call in side.calls
            ):
                raise
            parameters[error.name] = Letter(error.name.base)
