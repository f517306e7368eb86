"""The right formula, in the author's own letters, and the special cases in which a wrong one holds."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import sympy as sp

from symfif.audit.checking import quantities as know
from symfif.audit.checking import splines
from symfif.audit.checking.assumptions import UNIT_INTERVAL
from symfif.audit.checking.deciding import Goal, is_true, true_value
from symfif.audit.checking.notation import stepped, subscripted
from symfif.audit.checking.paper import Formula
from symfif.audit.checking.quantities import FIF, FIRST, LAST, K, quantities, quantity, role_of
from symfif.audit.checking.questions import INSTANCE, Question
from symfif.audit.checking.quoting import written_out
from symfif.audit.checking.rules import (
    COMMON_SCALE,
    NO_NEGATIVE_SCALE,
    UNIFORM,
    Equation,
    applied,
    Rule,
)
from symfif.audit.checking.spelling import Spelling
from symfif.audit.prover.quotients import substituted
from symfif.audit.reader.tokens import Token, UnreadableError, argument, scan, spelled, text_at
from symfif.numbers.arithmetic import expansion_size
from symfif.theory import spline
from symfif.theory.symbols import D, N, n
from symfif.typeset.formulas import arranged

_OPPOSITE = {r"\min": r"\max", r"\max": r"\min", "+": "-", "-": "+"}
_MOST_EDITS = 60
_MOST_ARRANGED_TERMS = 200
_ZERO = sp.S.Zero


def spelling_of(question: Question) -> Spelling:
    setting = question.setting
    return Spelling(
        setting.notation, next(iter(setting.indices), setting.notation.index), setting.written
    )


def correction(question: Question, equations: tuple[Equation, ...]) -> str:
    """The author's formula with one symbol changed, if that proves; else the one from the theory."""
    spelling = spelling_of(question)
    sides = [written_out(side.tokens) for side in question.sides]
    if repaired := _repaired(question, equations):
        sides[repaired[0]] = written_out(repaired[1])
    elif question.topic == "moments":
        sides = _moment_equation(question, spelling)
    elif question.topic == "dimension":
        uniform = D in question.goal[:2] and is_true(
            question.goal._replace(left=quantity("a", n), right=1 / N), equations
        )
        true = (D, know.uniform_dimension()) if uniform else (know.dimension_sum(), sp.S.One)
        if not (uniform or re.fullmatch(r"\\?[A-Za-z]+", spelling.written[D])):
            spelling.written[D] = "D"
        sides = [spelling.tex(_named(value, spelling, "affine")) for value in true]
    else:
        sides[1 - question.subject] = spelling.tex(_true_side(question, equations, spelling))
    return f" {question.sign} ".join(sides)


def _repaired(
    question: Question, equations: tuple[Equation, ...]
) -> tuple[int, list[Token]] | None:
    places = (0, 1) if question.topic in ("moments", "dimension") else (1 - question.subject,)
    for place in places if question.strength != INSTANCE else ():
        for tokens in islice(_edits(question, list(question.sides[place].tokens)), _MOST_EDITS):
            question.setting.used.clear()
            try:
                value = question.setting.read(Formula(tuple(tokens)))
            except UnreadableError:
                continue
            goal = question.goal._replace(**{"right" if place else "left": value})
            if goal.left != goal.right and is_true(goal, equations):
                return place, tokens
    return None


def _edits(question: Question, tokens: list[Token]) -> Iterator[list[Token]]:
    """The formula with one sign, one min or max, or one subscript changed."""
    scripts: list[tuple[int, int]] = []
    for at, token in enumerate(tokens):
        if token.text == "_" and text_at(tokens, at - 1) not in (r"\sum", r"\int"):
            scripts.append((at + 1, argument(tokens, at + 1)[1]))
        elif token.text in _OPPOSITE and not (scripts and at < scripts[-1][1]):
            yield [*tokens[:at], Token(_OPPOSITE[token.text]), *tokens[at + 1 :]]
    notation, index = question.setting.notation, spelling_of(question).index
    ends = [str(notation.first), stepped(notation.last, notation.beyond)]
    near = [stepped(index, step) for step in (-1, 0, 1)]
    for start, end in scripts:
        old = spelled(tokens[start:end]).strip("{}")
        for new in next((group for group in (ends, near) if old in group), ends):
            if new != old:
                yield [*tokens[:start], *scan(f"{{{new}}}" if new[1:] else new), *tokens[end:]]


def _named(value: Any, spelling: Spelling, family: str) -> Any:
    """The value with the data in place of each coefficient that the author has no letter for."""
    return know.replaced(value, lambda q: None if spelling.name(q) else know.in_data(q, family))


def _true_side(question: Question, equations: tuple[Equation, ...], spelling: Spelling) -> Any:
    goal = question.goal
    value = goal[question.subject]
    if question.topic in ("upper", "lower"):
        return value
    if question.strength == INSTANCE:
        return true_value(goal, value, equations)
    if value.has(sp.Integral, sp.Sum):
        exact = true_value(goal, value, ()) if not value.has(FIF) else None
        if exact is not None and not any(role_of(q).startswith("sum") for q in quantities(exact)):
            return sp.factor(exact)
        whole = know.integrated(value, lambda limit: true_value(goal, limit, equations))
        return (
            _named(whole, spelling, goal.family)
            if value.has(FIF)
            else know.in_data(value, goal.family)
        )
    if question.topic == "spline":
        return _spline_side(question, value)
    true = know.in_data(value, goal.family)
    if role_of(value):
        return true
    entries = true if true.is_Matrix else [true]
    by = sorted(
        (q for q in quantities(true) if role_of(q) in know.SCALES or q.func == FIF), key=str
    )
    by += sorted(true.free_symbols - {n, N}, key=str)
    if any(expansion_size(entry) > _MOST_ARRANGED_TERMS for entry in entries):
        return true
    return (
        true.applyfunc(lambda entry: arranged(entry, by)) if true.is_Matrix else arranged(true, by)
    )


def _with_widths(question: Question, value: Any) -> Any:
    """A value in the theory's h_n, with the author's h if that is a width, and else the nodes."""
    setting, width = question.setting, None
    try:
        setting.used.clear()
        width = setting.read(Formula(tuple(scan(f"h_{{{spelling_of(question).index}}}"))))
    except UnreadableError:
        pass
    for step in (0, 1, -1):
        if width == quantity("x", n + step) - quantity("x", n + step - 1):
            setting.written["h"] = subscripted("h")
            return applied(value, (Rule(quantity("h", K), quantity("h", K - step)),))
    return applied(value, (Rule(quantity("h", K), quantity("x", K) - quantity("x", K - 1)),))


def _spline_side(question: Question, value: Any) -> Any:
    """A factor of the moment equation, or the cubic, grouped by what it depends on."""
    nodes = {q.args[0] for q in quantities(value) if role_of(q) == "x" and q.has(n)}
    knots = sorted(nodes, key=lambda k: k - n)
    if "M" in know.roles_in(value):
        by = sorted((q for q in quantities(value) if role_of(q) in ("M", "y", "fif")), key=str)
        left = quantity("x", knots[0])
        return arranged(
            substituted(
                value, {quantity("x", knots[-1]): left + quantity("a", knots[-1]) * (LAST - FIRST)}
            ),
            by,
        )
    change = {
        quantity("x", k): quantity("x", knots[0]) + sum(quantity("h", j) for j in knots[1 : i + 2])
        for i, k in enumerate(knots[1:])
    }
    return _with_widths(question, sp.factor(substituted(value, change)))


def _moment_equation(question: Question, spelling: Spelling) -> list[str]:
    centre = splines.middle_moment(*question.goal[:2])
    equation, sides = spline.moment_equation(), []
    chord = {spline.chord: spline.in_data(spline.chord)}
    total = spline.h_n + spline.h_next
    right = sp.Add(
        *(
            sp.factor(t)
            for t in sp.collect(
                sp.expand(equation.right * total), [spline.chord, 1 / spline.h_n, 1 / spline.h_next]
            ).args
        )
    )
    left = sp.Add(
        *(sp.factor(factor * total) * unknown for unknown, factor in equation.factors.items())
    )
    for side in (left, right):
        value = know.from_theory(side.xreplace(chord), centre)
        if question.equations:
            value = applied(value, (Rule(*splines.CLASSICAL),))
        elif question.plain:
            value = splines.per_whole_factor(value)
        sides.append(spelling.tex(_named(_with_widths(question, value), spelling, "affine")))
    return sides


def special_cases(question: Question, equations: tuple[Equation, ...]) -> list[str]:
    """The simple cases in which a refuted formula holds, none of them a case of another."""
    spelling = spelling_of(question)
    y_0, y_N, z_0 = quantity("y", 0), quantity("y", N), quantity("z", 0)
    cases: list[tuple[Equation, ...]] = [
        ((FIRST, _ZERO),),
        ((y_0, _ZERO),),
        ((z_0, _ZERO),),
        (UNIFORM,),
    ]
    cases += [((y_N, y_0),), ((LAST, FIRST + 1),), (COMMON_SCALE,), (NO_NEGATIVE_SCALE,)]
    cases += [((quantity("d", K), _ZERO),), UNIT_INTERVAL, ((FIRST, _ZERO), (y_0, _ZERO))]
    cases += [((y_0, _ZERO), (y_N, _ZERO)), (UNIFORM, COMMON_SCALE), (UNIFORM, (FIRST, _ZERO))]
    cases += [(UNIFORM, *UNIT_INTERVAL)]
    holding: list[tuple[Equation, ...]] = []
    for case in cases:
        implied = any(_implies(case, known) for known in holding)
        is_empty = question.topic == "dimension" and case[0][0].has(K) and case[0][1] == 0
        if not (implied or is_empty) and is_true(question.goal, (*equations, *case)):
            holding.append(case)
    words = {UNIFORM: "the mesh is uniform", COMMON_SCALE: "all scales are equal"}
    words |= {NO_NEGATIVE_SCALE: "no scale is negative"}

    def said(equation: Equation) -> str:
        left, right = (spelling.tex(substituted(side, {K: n})) for side in equation)
        return words.get(equation) or f"${left} = {right}$"

    return [" and ".join(map(said, case)) for case in holding]


def _implies(case: tuple[Equation, ...], other: tuple[Equation, ...]) -> bool:
    return all(
        is_true(Goal(*(substituted(side, {K: n}) for side in equation), "affine"), case)
        for equation in other
    )
