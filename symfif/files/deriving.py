"""The topics that can be exported, by name."""

from importlib import import_module
from types import ModuleType
from typing import Any

from symfif.document import Document
from symfif.errors import InputError, quoted
from symfif.theory.derivation import Derivation

TOPICS = (
    "coefficients",
    "node-insertion",
    "knot-insertion",
    "bounds",
    "dimension",
    "integral",
    "hidden",
    "spline",
    "natural-spline",
    "polar",
    "height-base",
    "resampling",
    "audit",
)


def _module(topic: str) -> ModuleType:
    if topic not in TOPICS:
        raise InputError(f"there is no topic {quoted(topic)}; choose from {', '.join(TOPICS)}")
    return import_module("symfif.files.topics." + topic.replace("-", "_"))


def suits(topic: str, fif: Any) -> bool:
    """Whether the topic's example can be worked for a FIF of this family."""
    return isinstance(fif, _module(topic).FAMILIES)


def derive(topic: str, fif: Any = None) -> Document:
    r"""A topic's derivation, with its example worked for `fif` if one is given.

    >>> page = derive("coefficients")
    >>> r"a_n &= \frac{x_n - x_{n-1}}{x_N - x_0}" in page.to_latex(fragment=True)
    True
    """
    module = _module(topic)
    if fif is not None and not suits(topic, fif):
        wanted = " or ".join(family.__name__ for family in module.FAMILIES)
        takes = (
            f"is worked for {wanted} data, not {type(fif).__name__}" if wanted else "takes no data"
        )
        raise InputError(f"the topic {topic} {takes}")
    page = module.derivation(fif)
    return page.document() if isinstance(page, Derivation) else page
