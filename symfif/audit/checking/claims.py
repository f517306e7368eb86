"""Go through a paper's statements, and make a claim of each that is about FIFs."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from symfif.audit.checking.assumptions import Assumption
from symfif.audit.checking.context import Context
from symfif.audit.checking.judging import Judge, Judgement
from symfif.audit.checking.meanings import FUNCTIONS, Setting, role_in
from symfif.audit.checking.notation import COVERS, Notation
from symfif.audit.checking.paper import Formula, Statement
from symfif.audit.checking.premises import find_assumptions
from symfif.audit.checking.quantities import DETERMINED, quantity
from symfif.audit.checking.questions import Question, Trouble, questions_in
from symfif.audit.checking.quoting import as_formula, written_out
from symfif.audit.checking.rectangles import Rectangles
from symfif.audit.checking.rules import COMMON_SCALE
from symfif.audit.reader.names import Name
from symfif.audit.report import Claim

_LONGEST_QUOTED = 600


class Examination:
    """The `claims` in a paper, the `notations` used for them, and how many equations were `skipped`."""

    def __init__(self, context: Context, name: str) -> None:
        self.context, self.name = context, name
        self.claims: list[Claim] = []
        self.notations: list[tuple[int, Notation]] = []
        self.skipped = 0
        self._on_line: Counter[int] = Counter()
        if not context.is_about_fifs:
            self.skipped = sum(len(s.content.runs) for s in context.paper.statements)
            return
        self._assumptions, self._premises = find_assumptions(context)
        self._rectangles = Rectangles(context)
        for statement in context.paper.statements:
            self._examine(statement)

    def _examine(self, statement: Statement) -> None:
        for run in statement.content.runs:
            before = len(self.claims)
            if (statement.at, run[0]) not in self._premises and self._is_promising(statement, run):
                self._examine_run(statement, run, self._assumptions.at(statement.at))
            self.skipped += len(self.claims) == before
        for question in self._rectangles.inequalities(statement):
            judge = Judge(self.context, statement.at, self._assumptions.at(statement.at))
            self._record(statement, [question], judge, str)

    def _is_promising(self, statement: Statement, run: list[Formula]) -> bool:
        """A quick look: whether a chain has anything in it that symfif knows the value of."""
        context = self.context
        names = [name for side in run for name in side.names]
        for notation in context.notations.at(statement.at):
            roles = {
                found[0]
                for name in names
                if (found := role_in(notation, name) or role_in(notation, name._replace(sup="")))
            }
            if any(role in DETERMINED or role[0] in FUNCTIONS or role in "dy" for role in roles):
                return True
        is_calculus = any(
            word in side.text for side in run for word in (r"\int", r"\log", r"\ln", r"\sum")
        )
        return (
            is_calculus
            or any(
                name.base in (context.moment, "I") or name.sub
                for name in run[0].names[:1] * bool(context.factors)
            )
            or run[0].text == "I"
        )

    def _setting(
        self, statement: Statement, notation: Notation, assumed: list[Assumption]
    ) -> Setting:
        setting = self.context.setting(statement, notation)
        parameters: dict[Name, Any] = dict(p for a in reversed(assumed) for p in a.parameters)
        if "d" in notation.roles and any(COMMON_SCALE in a.equations for a in assumed):
            parameters.setdefault(Name(notation.roles["d"].name.base), quantity("d", 1))
        setting.parameters = parameters
        return setting

    def _questions(
        self, statement: Statement, run: list[Formula], setting: Setting, other: bool = False
    ) -> list[Any]:
        if self._rectangles.direction(run, setting):
            return self._rectangles.named_bounds(statement, run, setting)
        return questions_in(self.context, statement, run, setting, other)

    def _examine_run(
        self, statement: Statement, run: list[Formula], assumed: list[Assumption]
    ) -> None:
        current, *earlier = self.context.notations.at(statement.at)
        found = self._questions(statement, run, self._setting(statement, current, assumed))
        for notation in earlier if not _is_clear(found) else ():
            again = self._questions(statement, run, self._setting(statement, notation, assumed))
            if _is_clear(again):
                found = again
                for question in found:
                    question.doubts.append("it uses letters that the file has since replaced")
                break
        judge = Judge(self.context, statement.at, assumed)
        self._record(statement, found, judge, partial(self._rival, statement, run, judge), run)

    def _rival(
        self, statement: Statement, run: list[Formula], judge: Judge, question: Question
    ) -> str:
        """Why a formula that is false as read may be meant in another way, in which it is true."""
        setting, line = question.setting, self.context.paper.source.line

        def is_true(notation: Notation, ignored: Any = None, other: bool = False) -> bool:
            fresh = self._setting(statement, notation, judge.assumed)
            fresh.ignored |= {ignored}
            again = self._questions(statement, run, fresh, other)
            return any(
                isinstance(q, Question) and q.sides == question.sides and judge.holds(q)
                for q in again
            )

        for name, definition in dict.fromkeys(setting.used):
            if not setting.definitions.is_explicit(definition) and is_true(
                setting.notation, definition.content
            ):
                return f"it is true with another definition of {as_formula(str(name))} than that on line {line(definition.at)}"
        if question.topic in ("spline", "moments") and is_true(setting.notation, other=True):
            return "it is true in the other convention for the scale: the vertical factor is a_n^2 times it in one, and the scale itself in the other"
        notation = setting.notation
        swapped = replace(notation, covers=COVERS[notation.covers == COVERS[0]])
        for field, rival in (
            ("covers", swapped),
            ("first", replace(notation, first=1)),
            ("first", replace(swapped, first=1)),
        ):
            if (
                field in notation.defaults
                and (rival.covers == notation.covers or "covers" in notation.defaults)
                and is_true(rival)
            ):
                options = (
                    f"--first {rival.first} " * (field == "first") + f"--covers {rival.covers}"
                )
                if notation.first == 1 and "first" not in self.context.given:
                    return f"the file does not say which interval a map covers, and it is true with {options}"
                question.hint = (
                    f"The file does not show its numbering, and the formula is true with {options}."
                )
                break
        return ""

    def _record(
        self, statement: Statement, found: list[Any], judge: Judge, rival: Any, run: Any = None
    ) -> None:
        judged = []
        for item in found:
            if isinstance(item, Trouble):
                judged.append((item, Judgement(item.verdict, item.reason)))
                continue
            item.doubts.append(statement.content.doubt)
            if result := judge.judge(item, partial(rival, item) if run else str):
                judged.append((item, result))
        if not judged:
            return
        notation = next((q.setting.notation for q in found if isinstance(q, Question)), None)
        notation = notation or self.context.notations.at(statement.at)[0]
        failed = [(item, result) for item, result in judged if result.verdict != "proved"]
        troubles = [pair for pair in failed if isinstance(pair[0], Trouble)]
        if failed:
            judged = [pair for pair in failed if pair not in troubles[1:]]
        else:
            notes = "; ".join(dict.fromkeys(result.note for _, result in judged if result.note))
            whole = list(dict.fromkeys(side for item, _ in judged for side in item.sides))
            whole.sort(key=statement.content.sides.index)
            judged = [(replace(judged[0][0], sides=tuple(whole)), Judgement("proved", notes))]
        for item, result in judged:
            self._add(statement, run, item, result)
            if not self.notations or self.notations[-1][1] != notation:
                self.notations.append((self.claims[-1].line or 0, notation))

    def _add(self, statement: Statement, run: Any, item: Any, result: Judgement) -> None:
        sides = [item.side] if isinstance(item, Trouble) else list(item.sides)
        is_later = (
            run and result.verdict != "proved" and run.index(sides[-1]) > 1 and sides[-1].tokens
        )
        start = sides[-1] if is_later else next((s for s in (run or sides) if s.tokens), None)
        line = self.context.paper.source.line(
            statement.origin + start.tokens[0].start if start else statement.at
        )
        if isinstance(item, Trouble):
            text = statement.content.source
            if (
                result.verdict == "undecided"
                and len(text) <= _LONGEST_QUOTED
                and all(s.tokens for s in run or sides)
            ):
                text = as_formula(" = ".join(written_out(side.tokens) for side in run or sides))
            else:
                text = (text[:_LONGEST_QUOTED] + "..." * (len(text) > _LONGEST_QUOTED)).replace(
                    "$", ""
                )
        else:
            text = as_formula(f" {item.sign} ".join(written_out(side.tokens) for side in sides))
        self._on_line[line] += 1
        count = self._on_line[line]
        note = " ".join(filter(None, (result.note, getattr(item, "hint", ""))))
        claim = Claim(
            id=f"line-{line}" + f"-{count}" * (count > 1),
            location=f"{self.name}:{line}",
            statement=text,
            verdict=result.verdict,
            counterexample=result.counterexample,
            correction=result.correction,
            note=_as_sentence(note, result.verdict) or None,
            line=line,
        )
        self.claims.append(claim)


def _is_clear(found: list[Any]) -> bool:
    return bool(found) and all(isinstance(q, Question) and not q.setting.indices[1:] for q in found)


def _as_sentence(note: str, verdict: str) -> str:
    if note and verdict == "proved":
        note = f"proved {note}"
    start = note if note.startswith("symfif") else note[:1].upper() + note[1:]
    return note and start + "." * (not note.endswith("."))
