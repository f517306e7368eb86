"""Resampling, reconstruction and fitting of signals, after Price and Hayes.

The functions compute in floats and return NumPy arrays. With ``exact=True`` they read each float
as its shortest decimal, compute without rounding and return tuples of SymPy values.
"""

from symfif.signal.fitting import fit_scale
from symfif.signal.integrals import match_integrals, resample_integrals
from symfif.signal.reconstruction import Reconstruction, reconstruct
from symfif.signal.upsampling import matrix_form, upsample

__all__ = [
    "Reconstruction",
    "fit_scale",
    "match_integrals",
    "matrix_form",
    "reconstruct",
    "resample_integrals",
    "upsample",
]
