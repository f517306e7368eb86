"""Price and Hayes on resampling. The copy has lost every display, so each is reconstructed."""

from collections.abc import Iterator
from dataclasses import replace

from symfif.audit.judging import Statement
from symfif.audit.sources.price import maps, signals

TITLE = "J. R. Price and M. H. Hayes: Resampling and reconstruction with FIFs"

_RECONSTRUCTED = "Reconstructed from the prose: the copy has lost its displays."


def statements() -> Iterator[Statement]:
    parts = (
        maps.affine_form(),
        maps.height_and_base(),
        signals.samples(),
        signals.integrals(),
        signals.observations(),
    )
    return (_marked(statement) for part in parts for statement in part)


def _marked(statement: Statement) -> Statement:
    return replace(
        statement,
        location=f"Price and Hayes, {statement.location}, reconstructed",
        note=" ".join(filter(None, (_RECONSTRUCTED, statement.note))),
    )
