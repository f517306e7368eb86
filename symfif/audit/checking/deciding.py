"""Put a statement about quantities to the prover, under what the file assumes.

A proof is for any map of any number of maps. A counterexample is data that a FIF can have: an
inner map's, or, where the statement has sums, all the data of a FIF with few maps.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise, product
from typing import Any, NamedTuple

import sympy as sp

from symfif.audit.checking import quantities as know
from symfif.audit.checking.quantities import FIF, FIRST, LAST, NODES, SCALES, quantities, role_of
from symfif.audit.checking.rules import Contradiction, Equation, Rule, applied, rules_for
from symfif.audit.checking.spelling import place_of, symbolised
from symfif.audit.checking.sums import unrolled, without_sums
from symfif.audit.prover import is_proved, prove
from symfif.audit.prover.quotients import GaveUp, factored, is_zero, substituted
from symfif.audit.prover.rewriting import normal
from symfif.audit.prover.signs import Condition, Facts
from symfif.theory.symbols import D, N, n

_MOST_MAPS = 16
_HALF, _THIRD = sp.S.Half, sp.Rational(1, 3)
# Meshes whose widths have rational powers D - 1, with all scales but the last, which then follows.
_DIMENSIONS = [
    ((9, 16), 1 + _HALF, (2 * _THIRD,)),
    ((1,) * 4, 1 + _HALF, (_HALF,) * 3),
    ((27, 64, 125), 1 + _THIRD, (_HALF,) * 2),
    ((1,) * 8, 1 + _THIRD, (_HALF / 2,) * 7),
    ((1,) * 4, 1 + _HALF, (_HALF / 2, _HALF, _HALF)),
]


class Goal(NamedTuple):
    """``left sign right``, where each of `given` holds and the `fixed` quantities have values."""

    left: Any
    right: Any
    family: str
    sign: str = "="
    given: tuple[Condition, ...] = ()
    fixed: tuple[Rule, ...] = ()


class Found(NamedTuple):
    """A counterexample: the values of quantities and symbols, and of the two sides."""

    values: dict[sp.Expr, sp.Expr]
    left: Any
    right: Any


class _Case:
    """A goal with the true values and the assumptions put in."""

    def __init__(self, goal: Goal, equations: tuple[Equation, ...]) -> None:
        self.goal, self.rules = goal, rules_for(equations, goal.family)
        self.counts = tuple(rule for rule in self.rules if rule.target in (N, n))
        self.last = applied(N, self.counts)
        self.mentioned = quantities(*map(self._spelled_out, goal[:2]))
        self.sides = [self.value(side) for side in goal[:2]]
        self.given = [Condition(self.value(value), sign) for value, sign in goal.given]
        if goal.left.has(D) or goal.right.has(D):
            self._use_dimension()

    def _spelled_out(self, value: Any) -> Any:
        value = know.integrated(value, lambda limit: applied(limit, self.rules))
        return unrolled(applied(know.in_data(value, self.goal.family), self.counts))

    def value(self, value: Any) -> Any:
        fixed = tuple(Rule(*(applied(side, self.counts) for side in r)) for r in self.goal.fixed)
        value = applied(self._spelled_out(value), (*fixed, *self.rules))
        return applied(without_sums(value), self.rules) if value.has(sp.Sum) else value

    def _use_dimension(self) -> None:
        """Put in the equation that D satisfies, solved for one unknown that it is linear in."""
        if applied(D, self.rules) != D:
            return
        total = self.value(know.total_scale())
        self.given.append(Condition(total - 1, ">"))
        if not total.is_Add:
            self.given += [Condition(size, ">") for size in total.atoms(sp.Abs)]
        facts = Facts.of(self.hypotheses(strict=False))
        equation = factored(normal(self.value(know.dimension_sum()), facts))
        if not any(part.exp.has(D) for side in self.sides for part in side.atoms(sp.Pow)):
            if self._is_uniform():
                self.sides = [
                    substituted(s, {D: self.value(know.uniform_dimension())}) for s in self.sides
                ]
            return
        sums = (q for q in quantities(equation) if role_of(q).startswith("sum"))
        unknown = min([*sums] or equation.atoms(sp.Abs), key=str, default=None)
        if unknown is not None:
            rest, whole = (substituted(equation, {unknown: sp.S(k)}) for k in (0, 1))
            if not is_zero(whole - rest) and is_zero(equation - rest - (whole - rest) * unknown):
                change = {unknown: (1 - rest) / (whole - rest)}
                self.sides = [substituted(normal(side, facts), change) for side in self.sides]

    def _is_uniform(self) -> bool:
        maps = range(1, self.last + 1) if self.last.is_Integer and self.last <= _MOST_MAPS else [n]
        return all(is_zero(self.value(know.quantity("a", k) - 1 / N)) for k in maps)

    def in_range(self) -> bool:
        """Whether every node and map that it speaks of exists."""
        places = [(q.args[0], role_of(q) in NODES) for q in self.mentioned if q.func != FIF]
        return not any(
            k.is_Integer and (k < 1 - is_node or (self.last.is_Integer and k > self.last))
            for k, is_node in places
        )

    def hypotheses(self, strict: bool) -> list[Condition]:
        """What holds of all data. If `strict`, also that map n is an inner one, and contractive."""
        found = self.mentioned | quantities(*self.sides, *(value for value, _ in self.given))
        places = {q.args[0] for q in found if role_of(q) == "x"} | {sp.S.Zero, self.last}
        new = [q for q in found if role_of(q) == "xhat"]
        places |= {q.args[0] - step for q in new for step in (0, 1)}
        ordered = sorted(places, key=lambda k: (place_of(k), str(k)))
        steps = [(a, b) for a, b in pairwise(ordered) if strict or (b - a).is_Integer]
        if not strict:
            steps += [pair for k in ordered[1:-1] for pair in ((0, k), (k, self.last))]
        positive = [know.quantity("x", b) - know.quantity("x", a) for a, b in steps] + [
            LAST - FIRST
        ]
        for knot in new:
            positive += [
                knot - know.quantity("x", knot.args[0] - 1),
                know.quantity("x", knot.args[0]) - knot,
            ]
        scales = sorted((q for q in found if role_of(q) in SCALES), key=str)
        if strict:
            most = _HALF if self.goal.family == "hidden" else 1
            positive += [most + side * scale for scale in scales for side in (1, -1)]
            for variable in (q.args[0] for q in found if q.func == FIF):
                positive += [variable - FIRST, know.quantity("x", ordered[1]) - variable]
        conditions = [Condition(applied(value, self.rules), ">") for value in positive]
        conditions += self.given
        shown = sp.Tuple(*map(symbolised, self.sides), *(symbolised(c.value) for c in conditions))
        if shown.has(N, n):
            everywhere = (
                {q.args[0] for q in found if q.func != FIF}
                | places
                | {applied(n, self.counts)} & shown.free_symbols
            )
            counted = pairwise(sorted(everywhere, key=lambda k: (place_of(k), str(k))))
            conditions += [Condition(b - a, ">") for a, b in counted if strict]
            conditions.append(Condition(self.last - 2, ">="))
        return [
            c for c in dict.fromkeys(conditions) if not (c.value.is_positive and c.value.is_number)
        ]

    def for_prover(self, strict: bool) -> tuple[Any, ...]:
        relations = [
            sp.Rel(symbolised(value), 0, sign, evaluate=False)
            for value, sign in self.hypotheses(strict)
        ]
        return *map(symbolised, self.sides), relations, self.goal.sign


def _each_map(goal: Goal, equations: tuple[Equation, ...]) -> list[_Case]:
    """The goal for any map; or for each map in turn, if their number is known."""
    whole = _Case(goal, equations)
    if not (whole.last.is_Integer and any(q.has(n) for q in whole.mentioned | set(whole.sides))):
        return [whole] if whole.in_range() else []
    if whole.last > _MOST_MAPS:
        return [whole]
    cases = (_Case(goal, (*equations, (n, sp.S(k)))) for k in range(1, whole.last + 1))
    return [case for case in cases if case.in_range()]


@lru_cache(maxsize=4096)
def is_true(goal: Goal, equations: tuple[Equation, ...] = ()) -> bool:
    """Whether the goal is proved from the equations."""
    try:
        cases = _each_map(goal, equations)
        return bool(cases) and all(is_proved(*case.for_prover(strict=False)) for case in cases)
    except (GaveUp, Contradiction):
        return False


def true_value(goal: Goal, value: Any, equations: tuple[Equation, ...]) -> Any:
    """What a value in a goal comes to under the equations."""
    return _Case(goal, equations).value(value)


def unknowns(goal: Goal, equations: tuple[Equation, ...]) -> set[sp.Expr] | None:
    """The quantities that the equations leave open in a goal; None unless they fix N."""
    try:
        case = _Case(goal, equations)
    except (GaveUp, Contradiction):
        return None
    return quantities(*case.sides) if case.last.is_Integer else None


@lru_cache(maxsize=1024)
def counterexample(goal: Goal, equations: tuple[Equation, ...]) -> Found | str:
    """Data that meets the equations and breaks the goal, or the reason why none was found."""
    reason = "neither a proof nor a counterexample was found"
    for more in _small_data(goal):
        try:
            for case in _each_map(goal, (*equations, *more)):
                if any(role_of(q).startswith("sum") for q in quantities(*case.sides)):
                    continue
                outcome = prove(*case.for_prover(strict=True))
                if outcome.verdict == "refuted":
                    return Found(_values(case, outcome.values), outcome.left, outcome.right)
                reason = outcome.reason or reason
        except Contradiction:
            continue
        except GaveUp as error:
            return str(error)
    return reason


def _small_data(goal: Goal) -> Iterator[tuple[Equation, ...]]:
    """Further equations under which a counterexample can be written down in full."""
    if not (goal.left.has(D) or goal.right.has(D)):
        yield ()
        if goal.left.has(sp.Sum, sp.Integral) or goal.right.has(sp.Sum, sp.Integral):
            yield from (((N, sp.S(count)),) for count in (2, 3))
        return
    for (widths, dimension, scales), sign in product(_DIMENSIONS, (1, -1)):
        count, shares = len(widths), [sp.Rational(width, sum(widths)) for width in widths]
        terms = [know.from_theory(know.dimension.summand(), k + 1) for k in range(count)]
        numbers = {know.quantity("a", k + 1): share for k, share in enumerate(shares)}
        numbers |= {know.quantity("d", k + 1): d for k, d in enumerate((*scales, sp.S.One))}
        *others, weight = (term.xreplace(numbers | {D: dimension}) for term in terms)
        equations = [(N, sp.S(count)), (D, dimension)]
        for k, scale in enumerate((*scales, (1 - sum(others)) / weight), 1):
            equations.append((know.quantity("d", k), sign * scale))
            equations.append((know.quantity("x", k), FIRST + sum(shares[:k]) * (LAST - FIRST)))
        yield tuple(equations)


def _values(case: _Case, point: dict[sp.Symbol, sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """The value of each quantity that the goal speaks of, assumed or chosen."""
    wanted = case.mentioned | quantities(*case.sides)
    wanted |= {s for side in case.sides for s in symbolised(side).free_symbols & side.free_symbols}
    wanted |= {rule.target for rule in case.rules if rule.target == N or rule.target == D}
    if case.goal.left.has(n) or case.goal.right.has(n):
        wanted |= {rule.target for rule in case.counts}
    if N in point:
        wanted |= {N, n, FIRST, LAST}
    if case.goal.left.has(D) or case.goal.right.has(D):
        wanted |= {know.quantity(r, k) for r in "xd" for k in range(r == "d", case.last + 1)}
    values = {q: substituted(symbolised(case.value(q)), point).doit() for q in wanted}
    return {q: value for q, value in values.items() if value.is_number}
