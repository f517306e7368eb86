"""Bounds on the scale that keep each map inside a rectangle, or above a line."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

import sympy as sp

from symfif.audit.checking.context import Context
from symfif.audit.checking.deciding import Goal, is_true
from symfif.audit.checking.definitions import interval_ends
from symfif.audit.checking.meanings import Setting, role_in
from symfif.audit.checking.paper import Formula, Statement
from symfif.audit.checking.quantities import from_theory, quantities, quantity, role_of
from symfif.audit.checking.questions import GENERAL, WEAK, Question, Trouble, trouble
from symfif.audit.checking.rules import Equation
from symfif.audit.prover.quotients import substituted
from symfif.audit.prover.signs import Condition
from symfif.audit.reader.names import Name
from symfif.audit.reader.tokens import UnreadableError, scan
from symfif.theory import bounds
from symfif.theory.symbols import N, n
from symfif.typeset.letters import Letter

_RECTANGLE = re.compile(r"\\times(\[[^\[\]]*?[\])])")
_EXACT = re.compile(r"only if|\biff\b|necessary|best possible|exactly|sharp|precisely")
_ENOUGH = re.compile(
    r"sufficient|suffices|provided|\b(remains?|stays?|lies?|contained|inside|within)\b"
)
_BELOW, _ABOVE = ("<", r"\le"), (">", r"\ge")


class Rectangles:
    """The rectangles that a paper shows, and the names that it gives to bounds on the scale."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self._shown: list[tuple[int, list[Formula]]] = []
        self._named: dict[tuple[str, str], int] = {}
        for statement in context.paper.statements:
            for side in statement.content.sides:
                for found in _RECTANGLE.findall(side.text)[:1]:
                    if ends := interval_ends(Formula(tuple(scan(found)))):
                        self._shown.append((statement.at, ends))
            for _, bound, direction, _ in self._links(statement):
                if bound.name:
                    self._named[bound.name.base, bound.name.sup] = direction

    def _links(self, statement: Statement) -> Iterator[tuple[Formula, Formula, int, str]]:
        """The scale, what bounds it, 1 from above or -1 from below, and the sign between them."""
        sides, signs = statement.content.sides, statement.content.signs
        for left, sign, right in zip(sides, signs, sides[1:]):
            for scale, bound, direction in ((left, right, 1), (right, left, -1)):
                if sign in _BELOW + _ABOVE and scale.name:
                    role = role_in(self.context.notations.at(statement.at)[0], scale.name)
                    if role and role[0] == "d":
                        yield scale, bound, direction if sign in _BELOW else -direction, sign

    def direction(self, run: list[Formula], setting: Setting) -> int:
        """1 or -1 if the chain gives a name to the greatest or the least scale, else 0."""
        name, scale = run[0].name, setting.notation.roles.get("d")
        if name is None or scale is None or role_in(setting.notation, name):
            return 0
        label = re.search(r"\\(max|min)", name.sub + name.sup)
        if label and name.base == scale.name.base:
            return 1 if label[1] == "max" else -1
        return self._named.get((name.base, name.sup), 0)

    def named_bounds(self, statement: Statement, run: list[Formula], setting: Setting) -> list[Any]:
        direction = self.direction(run, setting)
        is_exact = "\\m" in run[0].text or bool(_EXACT.search(self._words(statement)))
        found = (
            self._question(statement, setting, (run[0], side), 0, direction) for side in run[1:]
        )
        return [q if is_exact else _relaxed(q, True) for q in found if q]

    def inequalities(self, statement: Statement) -> Iterator[Question | Trouble]:
        """The questions in the inequalities between the scale and a formula."""
        links = [link for link in self._links(statement) if link[1].names and not link[1].name]
        for scale, bound, direction, sign in links:
            setting = self.context.setting(statement)
            place = int(statement.content.sides.index(scale) > statement.content.sides.index(bound))
            question = self._question(
                statement, setting, (bound, scale) if place else (scale, bound), place, direction
            )
            words = self._words(statement)
            if isinstance(question, Question):
                question.sign = sign
                is_whole = len(links) > 1 or bool(_ENOUGH.search(words))
                if not (_EXACT.search(words) and "\\m" in bound.text):
                    question = _relaxed(question, is_whole and "\\m" in bound.text)
            if question:
                yield question

    def _words(self, statement: Statement) -> str:
        sentence = self.context.outline.sentence(statement.at)
        return self.context.outline.words(sentence.start, statement.at)

    def _edges(self, statement: Statement, bound: Formula) -> list[Formula]:
        """The lower and the upper edge that a bound speaks of; nothing if it speaks of none."""
        outline = self.context.outline
        place = bisect_right(self._shown, outline.sentence(statement.at).end, key=lambda r: r[0])
        block = outline.block(statement.at)
        near = block.start if block else outline.paragraph(statement.at).start
        for at, edges in reversed(self._shown[max(place - 9, 0) : place]):
            is_plain = (
                at >= near
                and "\\m" in bound.text
                and not any(edge.names[:1] not in ([], [Name(r"\infty")]) for edge in edges)
            )
            if is_plain or any(edge.name in bound.names for edge in edges):
                return edges
        usual = [Formula(tuple(scan(letter))) for letter in "ab"]
        return usual if all(edge.name in bound.names for edge in usual) else []

    def _question(
        self,
        statement: Statement,
        setting: Setting,
        sides: tuple[Formula, Formula],
        subject: int,
        direction: int,
    ) -> Question | Trouble | None:
        bound = sides[1 - subject]
        roles = {found[0] for name in bound.names if (found := role_in(setting.notation, name))}
        edges = self._edges(statement, bound)
        if "y" not in roles or setting.notation.family != "affine":
            return None
        if not edges:
            reason = r"nothing says which rectangle it is about, as K = I \times [a, b] would"
            return Trouble("undecided", bound, reason) if "\\m" in sides[subject].text else None
        try:
            low, high = (_edge(edge, setting, typical) for edge, typical in zip(edges, (1, 100)))
            claimed = setting.read(bound)
            index = _index_of(sides[subject], setting)
        except UnreadableError as error:
            return trouble(bound, error)
        true = _true_bound(direction, low, high, index)
        if true is None or claimed.is_Matrix:
            return None
        nodes = {q for q in quantities(true, claimed) if role_of(q) == "y"}
        nodes |= {quantity("y", 0), quantity("y", N)}
        given = [
            Condition(side * (node - edge), ">" if node.args[0] in (0, N) else ">=")
            for node in sorted(nodes, key=str)
            for edge, side in ((low, 1), (high, -1))
            if edge is not None
        ]
        values = (claimed, true) if subject else (true, claimed)
        goal = Goal(*values, "affine", "=", tuple(given))
        region = "strip" if None in (low, high) else "rectangle"
        note = f"as the exact bound for each map to send the {region} into itself; the graph may stay inside beyond it"
        return Question(
            setting, sides, subject, goal, "upper" if direction > 0 else "lower", GENERAL, note=note
        )


def _edge(edge: Formula, setting: Setting, typical: int) -> sp.Expr | None:
    if r"\infty" in edge.text:
        return None
    if edge.name and not role_in(setting.notation, edge.name):
        setting.special[edge.name] = Letter(str(edge.name), typical)
    value = setting.read(edge)
    if value.is_Matrix:
        raise UnreadableError("an edge of its rectangle is not a number")
    return value


def _index_of(subject: Formula, setting: Setting) -> sp.Expr:
    """The map that a bound is about."""
    counted = re.match(r"[a-z](?:[+-]\d)?(?![a-z])|\d", subject.names[0].sub)
    if counted is None:
        return n
    return setting.read(Formula(tuple(scan(setting.notation.roles["d"].at(counted[0]))))).args[0]


def _true_bound(direction: int, low: Any, high: Any, index: sp.Expr) -> sp.Expr | None:
    edges = {
        old: new for old, new in ((bounds.lower, low), (bounds.upper, high)) if new is not None
    }
    corners = [
        c
        for c in bounds.corners()
        if c.direction == -direction and {c.height, c.edge} <= edges.keys()
    ]
    values = [substituted(from_theory(corner.bound, index), edges) for corner in corners]
    return (sp.Min if direction > 0 else sp.Max)(*values, evaluate=False) if values else None


def _relaxed(question: Any, is_enough: bool) -> Any:
    """A bound that is not said to be exact must be safe if it is said to be enough. One that
    stands alone, as in a proof, may also be one of the conditions that the exact one implies."""
    if isinstance(question, Question):
        question.strength = "safe" if is_enough else WEAK
    return question


def one_sided(question: Question, equations: tuple[Equation, ...]) -> str:
    """What a bound that is not exact is proved to be, if anything."""
    stricter = (question.topic == "upper") == (question.subject == 0)
    signs = (">=", "<=") if stricter else ("<=", ">=")
    if is_true(question.goal._replace(sign=signs[0]), equations):
        return "as a sufficient condition: the exact bound allows more"
    if question.strength == WEAK and is_true(question.goal._replace(sign=signs[1]), equations):
        return "as a necessary condition: the exact bound allows less"
    return ""


def clipped(goal: Goal) -> Goal:
    """The same goal for scales between -1 and 1, the only ones that count."""
    left, right = (sp.Min(1, sp.Max(-1, side, evaluate=False), evaluate=False) for side in goal[:2])
    return goal._replace(left=left, right=right)


def telling(question: Question) -> Iterator[Goal]:
    """Goals whose counterexamples matter: one bound lets a scale through that the other stops."""
    goal = question.goal
    looser = ">=" if (question.topic == "upper") == (question.subject == 0) else "<="
    for sign in (looser, "=")[: 1 + (question.strength == GENERAL)]:
        for side in (goal[question.subject], goal[1 - question.subject]):
            inside = Condition(1 - sp.Abs(side, evaluate=False), ">")
            yield goal._replace(sign=sign, given=(*goal.given, inside))
