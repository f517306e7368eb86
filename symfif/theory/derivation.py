"""A derivation as a sequence of blocks, which `symfif.files` turns into LaTeX or Markdown."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

from symfif.table import Table
from symfif.typeset.formulas import tex


@dataclass(frozen=True)
class Heading:
    title: str


@dataclass(frozen=True)
class Paragraph:
    """LaTeX prose: ``$...$``, ``\\emph``, ``\\textbf``, ``\\texttt`` and references to displays."""

    text: str


@dataclass(frozen=True)
class Display:
    """Rows of mathematics, aligned at one ``&`` each, under one number if it has a `label`."""

    rows: tuple[str, ...]
    label: str | None


Block: TypeAlias = Heading | Paragraph | Display | Table


@dataclass
class Derivation:
    """The steps of one topic, written from top to bottom."""

    topic: str
    title: str
    blocks: list[Block] = field(default_factory=list)

    def section(self, title: str) -> None:
        self.blocks.append(Heading(title))

    def say(self, text: str) -> None:
        """Add prose. After a display, text that starts in lower case continues its sentence."""
        self.blocks.append(Paragraph(" ".join(text.split())))

    def show(self, *rows: str, end: str = ".", numbered: bool = True) -> str:
        """Add a display, with commas between its rows and `end` last; return a reference to it.

        Rows that are too wide are broken at their signs when the document is laid out.
        """
        count = sum(isinstance(b, Display) and b.label is not None for b in self.blocks)
        label = f"{self.topic}:{count + 1}" if numbered else None
        # A row that starts at its relation continues the one above, so no comma comes between.
        marks = ["" if row.startswith("&") else "," for row in rows[1:]] + [end]
        self.blocks.append(Display(tuple(row + mark for row, mark in zip(rows, marks)), label))
        return f"\\eqref{{{label}}}"

    def table(self, table: Table) -> None:
        self.blocks.append(table)


def equation(left: Any, *rights: Any, relation: str = "=") -> str:
    """A row for `Derivation.show`. Each side is an expression, or LaTeX that is used as it is."""
    first, *rest = (side if isinstance(side, str) else tex(side) for side in (left, *rights))
    return f"{first} &{relation} ".lstrip() + f" {relation} ".join(rest)
