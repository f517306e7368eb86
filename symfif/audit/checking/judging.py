"""From a question to a verdict, with the care that keeps a doubtful refutation undecided."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp

from symfif.audit.checking import rectangles
from symfif.audit.checking.assumptions import Assumption
from symfif.audit.checking.context import Context
from symfif.audit.checking.corrections import correction, special_cases, spelling_of
from symfif.audit.checking.deciding import Found, counterexample, is_true, unknowns
from symfif.audit.checking.quantities import K, in_data, quantities
from symfif.audit.checking.questions import GENERAL, INSTANCE, WEAK, Question
from symfif.audit.checking.quoting import as_formula
from symfif.audit.checking.rules import Equation, compatible
from symfif.audit.report import Counterexample, Verdict
from symfif.theory.symbols import n

_MOST_ASSUMPTIONS = 24
_IF = re.compile(
    r"\b(if|iff|when|whenever|unless|provided|suppose|assume)( that)?( \$ (and|or))* \$\Z"
)
_CLAUSE = re.compile(r"\b(if|when|whenever|provided|case|assum\w+|suppos\w+)\b[^$]{12,}")
_UNUSUAL = re.compile(r"\b(collinear|co-?linear|straight line|symmetric|periodic|differentiable)\b")
_OTHER_SPLINE = re.compile(
    r"\b(quintic|quartic|quadratic|tension|rational|trigonometric|exponential)\b"
)


class Judgement(NamedTuple):
    verdict: Verdict
    note: str = ""
    counterexample: Counterexample | None = None
    correction: str | None = None


class Judge:
    """Judges the questions that stand at one offset, under what the file assumes there."""

    def __init__(self, context: Context, at: int, assumed: list[Assumption]) -> None:
        self.context, self.at = context, at
        self.assumed = [a for a in assumed if a.at != at][:_MOST_ASSUMPTIONS]

    def judge(self, question: Question, rivals: Callable[[], str]) -> Judgement | None:
        """The verdict; None if the statement is no claim. `rivals` names a reading that is true."""
        if note := self._proof(question, []):
            return Judgement("proved", note.strip())
        usable = self._usable(question)
        firm = [a for a in usable if a.firm.holds(self.at)]
        if firm and self._proof(question, firm):
            needed = self._fewest(question, firm)
            note = self._proof(question, needed).strip()
            return Judgement("proved", f"given {self._listed(needed)}" + f", {note}" * bool(note))
        if question.strength == WEAK:
            return None
        equations = _equations(question, firm)
        if question.strength == INSTANCE and not self._is_determined(question, firm):
            return None
        possible = [a for a in usable if a in firm or not _speaks_generally(question, a)]
        if possible != firm and self._proof(question, possible):
            needed = self._listed(self._fewest(question, possible))
            return Judgement(
                "undecided", f"it is true given {needed}, which may not be meant to hold here"
            )
        found = _refutation(question, equations)
        if isinstance(found, str):
            return Judgement("undecided", found)
        if question.strength == INSTANCE and _is_rounding(question, found):
            return None
        cases = special_cases(question, equations) if question.strength != INSTANCE else []
        doubts = [*question.doubts, *self._doubts(question, bool(cases)), rivals()]
        holds = f"It holds if {', or if '.join(cases)}." if cases else ""
        if any(doubts):
            doubt = next(filter(None, doubts))
            return Judgement(
                "undecided", f"it is false as symfif reads it, but {doubt}. {holds}".strip()
            )
        sides = ("the left side", "the right side")
        if question.topic in ("upper", "lower"):
            sides = ("the true bound", "the stated one")[:: -1 if question.subject else 1]
        shown = Counterexample(
            spelling_of(question).values(found.values), found.left, found.right, sides
        )
        return Judgement("refuted", holds, shown, as_formula(correction(question, equations)))

    def holds(self, question: Question) -> bool:
        """Whether it is proved under all that may be assumed here."""
        return bool(self._proof(question, self._usable(question)))

    def _usable(self, question: Question) -> list[Assumption]:
        """The assumptions that can hold together; of two that cannot, the later."""
        family, kept = question.goal.family, [a for a in self.assumed if a.equations]
        if compatible(_equations(question, kept), family):
            return kept
        result: list[Assumption] = []
        for assumption in kept:
            if compatible(_equations(question, [*result, assumption]), family):
                result.append(assumption)
        return result

    def _proof(self, question: Question, assumed: list[Assumption]) -> str:
        """What there is to say of the proof under these assumptions; nothing if there is none."""
        equations, goal = _equations(question, assumed), question.goal
        is_bound = question.topic in ("upper", "lower")
        if is_true(goal, equations) or (is_bound and is_true(rectangles.clipped(goal), equations)):
            return question.note or " "
        return (
            rectangles.one_sided(question, equations)
            if is_bound and question.strength != GENERAL
            else ""
        )

    def _fewest(self, question: Question, assumed: list[Assumption]) -> list[Assumption]:
        for assumption in reversed(assumed):
            others = [a for a in assumed if a is not assumption]
            assumed = others if self._proof(question, others) else assumed
        return assumed

    def _listed(self, assumed: list[Assumption]) -> str:
        line = self.context.paper.source.line
        return " and ".join(
            f"{a.said} (line {line(a.at)})" for a in sorted(assumed, key=lambda a: a.at)
        )

    def _is_determined(self, question: Question, firm: list[Assumption]) -> bool:
        """Whether one example's data, and no other's, fixes everything but what the formula names."""
        left_open = unknowns(question.goal, _equations(question, firm))
        named = quantities(question.goal[1 - question.subject])
        is_alone = len(firm) == sum(a.firm.holds(self.at) for a in self.assumed)
        return is_alone and left_open is not None and left_open <= named

    def _doubts(self, question: Question, has_case: bool) -> list[str]:
        outline, setting = self.context.outline, question.setting
        sentence = outline.sentence(self.at)
        before, words = outline.words(sentence.start, self.at), outline.words(*sentence)
        line = self.context.paper.source.line
        doubts = [setting.notation.doubt]
        if len(setting.indices) > 1:
            letters = " and ".join(f"${letter}$" for letter in setting.indices)
            doubts.append(
                f"it has the indices {letters}, and nothing says how they are related (see --name)"
            )
        if not spelling_of(question).knows(
            in_data(question.goal[question.subject], question.goal.family)
        ):
            doubts.append("nothing says which letter is the scale (see --name)")
        if _IF.search(before) and question.topic == "value":
            doubts.append("it may be a condition rather than a claim")
        clause = _CLAUSE.search(words)
        understood = any(sentence.holds(a.at) for a in self.assumed)
        if (clause and has_case and not understood and question.topic == "value") or (
            _UNUSUAL.search(words) and question.topic == "value"
        ):
            doubts.append("its sentence may set a condition that symfif does not understand")
        if question.topic in ("spline", "moments") and _OTHER_SPLINE.search(
            outline.words(outline.section(self.at).start, self.at)
        ):
            doubts.append("it may be about a spline other than the cubic one")
        for assumption in self.assumed:
            specific = any(
                q.args[0].is_Integer and q.args[0] > 0
                for e in assumption.equations
                for q in quantities(e[0])
            )
            claimed = question.goal[1 - question.subject]
            is_specialised = (
                specific
                and not any(q.has(n) for q in quantities(claimed))
                and not claimed.has(sp.Sum)
            )
            if assumption.firm.holds(self.at) and (
                not assumption.equations or is_specialised and question.strength != INSTANCE
            ):
                doubts.append(f"it may rest on {assumption.said} (line {line(assumption.at)})")
        for name, definition in setting.used:
            if setting.definitions.is_remote(definition, self.at):
                doubts.append(
                    f"{as_formula(str(name))} is not defined until line {line(definition.at)}"
                )
        return doubts


def _equations(question: Question, assumed: list[Assumption]) -> tuple[Equation, ...]:
    return (*question.equations, *(equation for a in assumed for equation in a.equations))


def _speaks_generally(question: Question, assumption: Assumption) -> bool:
    """Whether a formula names a node to which the assumption gives a value, as it then would not."""
    named = quantities(question.goal[1 - question.subject])
    return any(
        left in named and right.is_number and not left.has(K)
        for left, right in assumption.equations
    )


def _refutation(question: Question, equations: tuple[Equation, ...]) -> Found | str:
    goals = (
        rectangles.telling(question) if question.topic in ("upper", "lower") else [question.goal]
    )
    found: Found | str = ""
    for goal in goals:
        if isinstance(found := counterexample(goal, equations), Found):
            break
    return found


def _is_rounding(question: Question, found: Found) -> bool:
    """Whether an example's value may be off only because some number was rounded."""
    decimals = re.findall(r"\.(\d+)", question.sides[1 - question.subject].text)
    if not decimals:
        return False
    gap = found.left - found.right
    size = max(
        [
            1,
            *(
                abs(value)
                for key, value in found.values.items()
                if key.is_Symbol and not key.is_integer
            ),
        ]
    )
    return all(
        abs(entry) <= 2 * size / sp.S(10) ** max(map(len, decimals))
        for entry in (gap if gap.is_Matrix else [gap])
    )
