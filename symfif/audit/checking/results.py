"""The report of `check`: a line for each formula, and the notation in which they were read."""

from dataclasses import dataclass
from typing import Any

from symfif.audit.checking.notation import AFFINE, AXES, HIDDEN, Notation
from symfif.audit.checking.quoting import as_formula
from symfif.audit.report import Claim, Report
from symfif.audit.report_text import labelled, tally
from symfif.numbers.printing import printable


@dataclass(frozen=True, repr=False)
class PaperReport(Report):
    """A `Report` on one file. `skipped` counts its equations that make no claim about FIFs."""

    skipped: int = 0

    def to_text(self) -> str:
        """The notation, each formula's verdict in the form that editors jump to, and the count."""
        *notations, skipped = self.preface
        lines = [*map(_without_dollars, notations), ""]
        for claim in self.claims:
            lines += _lines(claim)
        summary = f"{tally(self)}. {skipped}" if self.claims else skipped
        return "\n".join([*lines, *[""] * bool(self.claims), printable(summary), ""])


def _without_dollars(text: str) -> str:
    return printable(text.replace("$", ""))


def _lines(claim: Claim) -> list[str]:
    fields = {
        "counterexample": claim.counterexample,
        "correction": claim.correction,
        "note": claim.note,
    }
    head = printable(f"{claim.location}: {claim.verdict}: {claim.statement}")
    return [head, *(labelled(label, str(text)) for label, text in fields.items() if text)]


def report(
    name: str, claims: list[Claim], notations: list[tuple[int, Notation]], skipped: int
) -> PaperReport:
    """The report on a file whose claims were read in these notations, each from its line on."""
    entries: list[dict[str, Any]] = [
        {"line": line, **notation.as_dict()} for line, notation in notations
    ]
    preface = [_in_words(entry, len(entries) > 1) for entry in entries]
    count = f"{skipped:,} other equation{'s' * (skipped != 1)}"
    if claims:
        preface.append(f"Skipped: {count}, as definitions, assumptions or not about FIFs.")
    else:
        preface.append(
            f"Nothing to check in {name}: it has no formula that symfif knows"
            + f" (skipped: {count.replace('other ', '')})" * bool(skipped)
            + "."
        )
    notation = entries[0] | {"later": entries[1:]}
    title = f"Check of the formulas in {name.replace('$', '')}"
    return PaperReport(tuple(claims), title, tuple(preface), (), notation, skipped)


def _in_words(entry: dict[str, Any], one_of_several: bool) -> str:
    """A notation as one paragraph."""
    names, defaults = entry["names"], entry["defaults"]
    index, x = names["index"], names.get("x", "x")
    point = ", ".join(f"{names[axis]}_{index}" for axis in AXES if axis in names)
    before, after = (
        (f"{{{index}-1}}", index) if entry["covers"] == "n-1,n" else (index, f"{{{index}+1}}")
    )
    roles = ", ".join(
        f"{role} is {as_formula(names[role])}" for role in AFFINE + HIDDEN if role in names
    )
    nodes = (
        as_formula(f"({point})"),
        as_formula(f"{index} = {entry['first']}, \\dots, {names['last']}"),
    )
    where = f" from line {entry['line']}" * one_of_several
    return (
        f"Notation{where}: nodes {nodes[0]} for {nodes[1]}; "
        f"map ${index}$ covers {as_formula(f'[{x}_{before}, {x}_{after}]')}; {roles}."
        + f" By default, as the file does not show them: {', '.join(defaults)}."
        * bool(defaults)
    )
