"""The audit of the five sources, as a report."""

from symfif.audit.report_document import document
from symfif.audit.verifying import verify
from symfif.document import Document

FAMILIES = ()


def derivation(fif: None = None) -> Document:
    return document(verify())
