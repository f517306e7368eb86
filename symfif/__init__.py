"""Exact mathematics of fractal interpolation functions.

The names in ``__all__`` and in ``symfif.signal.__all__`` are the public interface. Every
other module may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import symfif.signal as signal
    from symfif.audit.checking import check
    from symfif.audit.report import Claim, Report
    from symfif.audit.verifying import verify
    from symfif.errors import InputError, NoClosedFormError, SymfifError, SymfifWarning
    from symfif.files.deriving import derive
    from symfif.files.loading import load
    from symfif.files.plots.drawing import plot
    from symfif.functions.affine import AffineFIF
    from symfif.functions.alpha import AlphaFIF
    from symfif.functions.base import FIF
    from symfif.functions.bounds import scale_bounds
    from symfif.functions.classical import fundamental_splines, natural_spline
    from symfif.functions.hidden import HiddenFIF
    from symfif.functions.polar import PolarFIF
    from symfif.functions.roughness import scale_for_dimension
    from symfif.functions.spline import SplineFIF
    from symfif.numeric.certified.enclosure import Enclosure
    from symfif.table import Table

__version__ = "0.1.0"

# Each name is imported on first use, so that `symfif --help` does not wait for SymPy.
_HOMES = {
    "audit.checking": "check",
    "audit.report": "Claim Report",
    "audit.verifying": "verify",
    "errors": "InputError NoClosedFormError SymfifError SymfifWarning",
    "files.deriving": "derive",
    "files.loading": "load",
    "files.plots.drawing": "plot",
    "functions.affine": "AffineFIF",
    "functions.alpha": "AlphaFIF",
    "functions.base": "FIF",
    "functions.bounds": "scale_bounds",
    "functions.classical": "fundamental_splines natural_spline",
    "functions.hidden": "HiddenFIF",
    "functions.polar": "PolarFIF",
    "functions.roughness": "scale_for_dimension",
    "functions.spline": "SplineFIF",
    "numeric.certified.enclosure": "Enclosure",
    "table": "Table",
}

__all__ = [
    "FIF",
    "AffineFIF",
    "AlphaFIF",
    "Claim",
    "Enclosure",
    "HiddenFIF",
    "InputError",
    "NoClosedFormError",
    "PolarFIF",
    "Report",
    "SplineFIF",
    "SymfifError",
    "SymfifWarning",
    "Table",
    "check",
    "derive",
    "fundamental_splines",
    "load",
    "natural_spline",
    "plot",
    "scale_bounds",
    "scale_for_dimension",
    "signal",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name == "signal":
        return import_module("symfif.signal")
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"symfif.{module}"), name)
    raise AttributeError(f"module 'symfif' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
