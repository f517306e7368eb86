"""Turn a chain of equal sides into questions for the prover, or say why it cannot be one.

Only a statement that is plainly a claim about FIFs may be refuted. One that could be a condition,
a definition or another use of the same letters is `WEAK`: it is reported if true, else skipped.
"""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

from symfif.audit.checking import splines
from symfif.audit.checking.context import Context
from symfif.audit.checking.deciding import Goal
from symfif.audit.checking.dimensions import add_dimension_meanings, is_dimension_formula
from symfif.audit.checking.functions import UnknownValueError
from symfif.audit.checking.maps import is_map, variables_of
from symfif.audit.checking.meanings import FUNCTIONS, MissingError, Setting, role_in
from symfif.audit.checking.paper import Formula, Statement
from symfif.audit.checking.quantities import (
    DETERMINED,
    FIF,
    FIRST,
    LAST,
    SCALES,
    quantities,
    role_of,
    roles_in,
)
from symfif.audit.checking.rules import Equation
from symfif.audit.reader.evaluation import UnknownNameError
from symfif.audit.reader.names import Name
from symfif.audit.reader.tokens import UnreadableError
from symfif.theory.symbols import D, N, n

GENERAL, INSTANCE, WEAK = "general", "instance", "weak"
"""How a statement may be refuted: by any data, only by an example's own data, or not at all."""

_NODE_ROLES = {"x", "y", "z", "xhat", "yhat"}
_NO_FORMULA = re.compile(r"\\(lim|sup|inf|circ|cup|bigcup|infty|dots|\|)(?![a-z])|^\\\{|^\[[^&]*,")


@dataclass
class Question:
    """Whether two `sides` as written stand in the relation `sign`, which the `goal` puts exactly.

    The side numbered `subject` is the one that the other is said to give. `equations` hold here
    whatever the file assumes. A spline's scale is `plain` if it is the whole vertical factor.
    """

    setting: Setting
    sides: tuple[Formula, Formula]
    subject: int
    goal: Goal
    topic: str
    strength: str
    sign: str = "="
    equations: tuple[Equation, ...] = ()
    plain: bool = False
    note: str = ""
    hint: str = ""
    doubts: list[str] = field(default_factory=list)


class Trouble(NamedTuple):
    """A formula about FIFs that could not be put to the prover."""

    verdict: str
    side: Formula
    reason: str


class _Side(NamedTuple):
    formula: Formula
    value: Any
    error: UnreadableError | None
    is_subject: bool


def trouble(side: Formula, error: UnreadableError) -> Trouble:
    """What becomes of a formula that the reader refused."""
    if isinstance(error, UnknownNameError):
        return Trouble("undecided", side, f"{error} (see --define and --name)")
    if not side.tokens:
        return Trouble("unreadable", side, "nothing stands on one side of its = sign")
    is_open = isinstance(error, MissingError | UnknownValueError)
    return Trouble("undecided" if is_open else "unreadable", side, str(error))


def questions_in(
    context: Context, statement: Statement, run: list[Formula], setting: Setting, other: bool
) -> list[Question | Trouble]:
    """The questions in a chain. With `other`, a spline's alpha is read in the other convention."""
    is_spline = splines.add_spline_meanings(context, statement, setting, other)
    dimensions = add_dimension_meanings(context, statement, run, setting)
    _add_integral(context, statement, run, setting)
    sides = [_Side(s, D, None, True) if s in dimensions else _read(setting, s) for s in run]
    sides = [side for k, side in enumerate(sides) if not _is_being_defined(setting, sides, k)]
    good = [side for side in sides if not side.error]
    anchor = next((side for side in good if side.is_subject), good[0] if good else None)
    found: list[Question | Trouble] = []
    for side in sides:
        if side.error and _matters(context, statement, setting, side, anchor):
            found.append(trouble(side.formula, side.error))
        elif anchor and not side.error and side is not anchor:
            pair = (
                (anchor, side)
                if run.index(anchor.formula) < run.index(side.formula)
                else (side, anchor)
            )
            question = _question(setting, pair)
            if question and is_spline:
                question = _about_spline(
                    question, splines.is_plain(context, setting.notation) != other
                )
            found += [question] if question else []
    return found


def _add_integral(
    context: Context, statement: Statement, run: list[Formula], setting: Setting
) -> None:
    """Let I be the integral where the file has not said so in a formula, but plainly means it."""
    if (
        run[0].text == "I"
        and run[1].text.count(r"\sum") > 1
        and setting.notation.family == "affine"
    ):
        defined = (d.body for d in setting.definitions.candidates(Name("I"), statement.at))
        named = any(isinstance(body, Formula) and body.text.startswith(r"\int") for body in defined)
        paragraph = context.outline.paragraph(statement.at)
        if not named and re.search(
            "integral|area", context.outline.words(paragraph.start, statement.at)
        ):
            variable = sp.Dummy(real=True)
            setting.special[Name("I")] = sp.Integral(FIF(variable), (variable, FIRST, LAST))


def _read(setting: Setting, side: Formula) -> _Side:
    try:
        value = setting.read(side)
    except UnreadableError as error:
        return _Side(side, None, error, False)
    entries = list(value) if value.is_Matrix else [value]
    is_subject = all(role_of(entry) in DETERMINED for entry in entries) and not (
        side.name and _is_free_name(setting, side.name)
    )
    if side.call and side.call.arguments:
        role = role_in(
            setting.notation, side.call.name._replace(sup=side.call.name.sup.replace("-1", ""))
        )
        is_subject = bool(role and role[0][0] in FUNCTIONS)
    elif side.name and any(template.index_in(side.name) for template in setting.families):
        is_subject = not role_of(value)
    elif side.names[:1] and side.names[0] in setting.functions:
        is_subject = bool(re.fullmatch(r"[^()+-]+\(._.\(.\)\)", side.shape))
    return _Side(side, value, None, is_subject or isinstance(value, sp.Integral) and value.has(FIF))


def _is_free_name(setting: Setting, name: Name) -> bool:
    """Whether only a definition can give the name a meaning."""
    is_special = name in setting.special or any(t.index_in(name) for t in setting.families)
    return not (is_special or role_in(setting.notation, name) or name in setting.functions)


def _is_being_defined(setting: Setting, sides: list[_Side], place: int) -> bool:
    """Whether a side is only a name that this chain gives a value, perhaps a new one."""
    side = sides[place]
    call = side.formula.call
    if side.is_subject or not call or (call.arguments and not variables_of(call)):
        return False
    if not _is_free_name(setting, call.name):
        role = role_in(setting.notation, call.name)
        return bool(call.arguments and role and role[0][0] not in FUNCTIONS)  # f_k(x), d_n(x)
    is_used = not side.error and place == 1 and len(sides) == 2 and bool(call.name.sub)
    is_constant = call.name in setting.parameters or call.name.base == setting.notation.last
    return not (is_used or (is_constant and place))


def _matters(
    context: Context, statement: Statement, setting: Setting, side: _Side, anchor: _Side | None
) -> bool:
    """Whether a side that could not be read is part of a claim about FIFs."""
    notation, formula = setting.notation, side.formula
    roles = {found[0] for name in formula.names if (found := role_in(notation, name))}
    if splines.centre_of(context, statement.content):
        return True
    if isinstance(side.error, UnknownValueError):
        return False
    if not (anchor and anchor.is_subject):
        others = {
            found[0] for name in statement.content.names if (found := role_in(notation, name))
        }
        is_system = "⟦" in formula.shape and others & _NODE_ROLES and others & set(DETERMINED)
        is_dimension = D in setting.special.values() and r"\sum" in formula.text
        return bool(is_dimension and "d" in others) or bool(
            is_system and not is_map(statement.content)
        )
    if anchor.value == D or anchor.value.has(sp.Integral):
        return "d" in roles and (anchor.value != D or "\\l" in formula.text)
    if anchor.formula.call and anchor.formula.call.arguments:
        at_end = not variables_of(anchor.formula.call) and not anchor.value.free_symbols - {n, N}
        is_explicit = roles & _NODE_ROLES and notation.family != "general"
        return bool(is_explicit or (at_end and roles & _NODE_ROLES))
    own = roles_in(anchor.value)
    if _NO_FORMULA.search(formula.text) or (own & roles and not roles & _NODE_ROLES):
        return False
    return bool(
        roles & (_NODE_ROLES | set(SCALES)) or not own & notation.defaults or "¤{" in formula.shape
    )


def _question(setting: Setting, pair: tuple[_Side, _Side]) -> Question | None:
    left, right = (side.value for side in pair)
    shapes = {value.shape if value.is_Matrix else () for value in (left, right)}
    if shapes == {(1, 2), (2, 1)} or shapes == {(1, 3), (3, 1)}:
        left, right = (value.reshape(len(value), 1) for value in (left, right))
    elif len(shapes) > 1:
        return None
    has_dimension = left.has(D) or right.has(D)
    found = roles_in(left, right)
    if left == right or not (
        found & {*DETERMINED, "M", "fif"} or has_dimension or pair[0].is_subject
    ):
        return None
    if has_dimension and not is_dimension_formula(left, right, setting.notation):
        return None
    weights = [
        (side.is_subject, bool(roles_in(side.value) & {*DETERMINED, "fif"})) for side in pair
    ]
    subject = int(weights[1] > weights[0])
    goal = Goal(left, right, setting.notation.family)
    topic = "dimension" if has_dimension else "value"
    strength = GENERAL if has_dimension else _strength(setting, pair[subject], pair[1 - subject])
    question = Question(setting, (pair[0].formula, pair[1].formula), subject, goal, topic, strength)
    if has_dimension:
        question.note = (
            "for affine maps whose scales' sizes add up to more than 1, and nodes not on one line"
        )
        if setting.notation.family != "affine":
            question.doubts.append("symfif knows the dimension only for affine maps")
    return question


def _strength(setting: Setting, subject: _Side, claimed: _Side) -> str:
    both = (subject.value, claimed.value)
    found, roles = quantities(*both), roles_in(*both)
    has_sum = any(value.has(sp.Sum, sp.Integral) for value in both)
    constants = {n, N, *setting.parameters.values()}
    variables = {s for value in both for s in value.free_symbols if not s.is_integer} - constants
    if variables and not (subject.is_subject and variables <= subject.value.free_symbols):
        return WEAK
    if not (subject.value.has(n) or claimed.value.has(n, N, sp.Sum)):
        return INSTANCE if subject.is_subject else WEAK
    if "fif" in roles and has_sum:
        return GENERAL if roles & set(SCALES) else WEAK
    call = subject.formula.call
    if subject.is_subject and call and call.arguments:
        inner = any(role_of(q) == "x" and q not in (FIRST, LAST) for q in quantities(subject.value))
        return WEAK if inner or not quantities(claimed.value) else GENERAL
    if not subject.is_subject:
        has_end = any(role_of(q) in _NODE_ROLES and q.args[0] in (0, N) for q in found)
        return GENERAL if has_end and quantities(claimed.value) else WEAK
    if roles & _NODE_ROLES or claimed.value.has(N):
        return GENERAL
    return GENERAL if len(roles) > 1 and not roles <= setting.notation.defaults else WEAK


def _about_spline(question: Question, plain: bool) -> Question | None:
    """The question with the moment equation put in, if that is what it is about."""
    left, right = question.goal[:2]
    question.topic, question.plain = "spline", plain
    middle = splines.middle_moment(left, right)
    if middle is None:
        is_factor = question.sides[question.subject].name and "M" not in roles_in(left, right)
        is_cubic = question.strength == GENERAL and {"M", "y", "alpha"} <= roles_in(left)
        question.strength = GENERAL if is_factor or is_cubic else WEAK
        return question
    if left.is_Matrix or "y" not in roles_in(left, right):
        return None
    question.goal = question.goal._replace(fixed=(splines.moment_rule(middle, plain),))
    question.topic, question.strength = "moments", GENERAL
    if splines.is_classical(left, right):
        question.equations, question.note = (
            (splines.CLASSICAL,),
            "for the classical spline, whose scales are 0",
        )
    return question
