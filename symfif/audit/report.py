"""What `verify` and `check` return: claims with their verdicts."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import sympy as sp

from symfif.audit import report_document, report_text
from symfif.errors import InputError, quoted
from symfif.numbers.arithmetic import to_sympy
from symfif.numbers.printing import printable, to_text
from symfif.typeset.formulas import bracketed, tex

Verdict: TypeAlias = Literal["refuted", "proved", "checked", "cited", "undecided", "unreadable"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True)
class Counterexample:
    """Exact `values`, by their LaTeX names, at which a claim's two sides differ."""

    values: tuple[tuple[str, Any], ...]
    left: Any
    right: Any
    sides: tuple[str, str] = ("the left side", "the right side")

    def __str__(self) -> str:
        given = ", ".join(f"${name} = {_inline(value)}$" for name, value in self.values)
        left, right = (
            f"{name} is ${_inline(v)}$" for name, v in zip(self.sides, (self.left, self.right))
        )
        found = f"{left}, but {right}."
        return f"Take {given}. Then {found}" if given else found[0].upper() + found[1:]


def _inline(value: Any) -> str:
    """LaTeX that is easy to read as it stands: 1/2 for a fraction, and a tuple for a column."""
    column = isinstance(value, sp.MatrixBase) and value.cols == 1
    if column or isinstance(value, tuple | sp.Tuple):
        return bracketed(", ".join(map(_inline, value)))
    return to_text(value) if getattr(to_sympy(value), "is_Rational", False) else tex(value)


@dataclass(frozen=True, repr=False)
class Claim:
    """One statement and what became of it.

    `statement`, `correction` and `note` are plain text with LaTeX between dollar signs. A refuted
    claim has a `counterexample`, a proved `correction`, and its `finding` in a few plain words.
    """

    id: str
    location: str
    statement: str
    verdict: Verdict
    counterexample: Counterexample | None = None
    correction: str | None = None
    note: str | None = None
    line: int | None = None
    finding: str | None = None

    def __repr__(self) -> str:
        return f"<Claim {printable(self.id)}: {self.verdict}>"

    def __str__(self) -> str:
        return report_text.claim_in_full(self)

    def _repr_markdown_(self) -> str:
        return Report((self,), self.id)._repr_markdown_()


@dataclass(frozen=True, repr=False)
class Report:
    """Claims in the order of their source. Iterate over it, or look one up by its id.

    `title` and the paragraphs of `preface` are written like a claim's note. `sections` gives a
    title to the claims whose ids share a first part. `notation` is set by `check` alone.
    """

    claims: tuple[Claim, ...]
    title: str
    preface: tuple[str, ...] = ()
    sections: tuple[tuple[str, str], ...] = ()
    notation: Any = None

    def __iter__(self) -> Iterator[Claim]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def __getitem__(self, id: str) -> Claim:
        for claim in self.claims:
            if claim.id == id:
                return claim
        raise InputError(f"this report has no claim {quoted(id)}")

    def __repr__(self) -> str:
        return f"<Report: {report_text.tally(self)}>"

    def __str__(self) -> str:
        return self.to_text().rstrip("\n")

    @property
    def counts(self) -> dict[str, int]:
        """How many claims got each verdict."""
        seen = Counter(claim.verdict for claim in self.claims)
        return {verdict: seen[verdict] for verdict in VERDICTS}

    @property
    def refuted(self) -> tuple[Claim, ...]:
        return tuple(claim for claim in self.claims if claim.verdict == "refuted")

    def to_text(self) -> str:
        """The errata, then the count of each verdict."""
        return report_text.summary(self)

    def to_json(self) -> str:
        """Every claim, with exact values as strings."""
        top = {"claims": [_as_json(claim) for claim in self.claims]}
        return (
            json.dumps(
                top if self.notation is None else top | {"notation": self.notation}, indent=2
            )
            + "\n"
        )

    def to_latex(self, fragment: bool = False) -> str:
        """A standalone report, errata first, or a `fragment` without the preamble."""
        return report_document.document(self).to_latex(fragment)

    def _repr_markdown_(self) -> str:
        return report_document.document(self).to_markdown()


def _as_json(claim: Claim) -> dict[str, Any]:
    keys = ("id", "location", "statement", "verdict", "counterexample", "correction", "note")
    entry = {key: getattr(claim, key) for key in keys}
    if found := claim.counterexample:
        entry["counterexample"] = {
            "values": {name: to_text(value) for name, value in found.values},
            "left": to_text(found.left),
            "right": to_text(found.right),
            "text": str(found),
        }
    return entry if claim.line is None else entry | {"line": claim.line}
