"""The polar FIF: an affine FIF in the angle, wound once round a centre."""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from symfif.typeset.letters import Letter, letters

theta, r = Letter(r"\theta"), Letter("r")
x_c, y_c = letters("x_c y_c")
TURN = 2 * sp.pi

PLANE_POINT = sp.Tuple(x_c + r * sp.cos(theta), y_c + r * sp.sin(theta))
"""The point at the angle theta and the signed distance r from the centre."""


def plane_point(center: tuple[sp.Expr, ...], angle: sp.Expr, radius: sp.Expr) -> sp.Tuple:
    """`PLANE_POINT` at exact values."""
    return PLANE_POINT.xreplace(dict(zip((x_c, y_c, theta, r), (*center, angle, radius))))


@cache
def compiled_plane_point() -> Callable[..., Any]:
    """(x_c, y_c, theta, r) -> (x, y), for NumPy arrays."""
    return sp.lambdify((x_c, y_c, theta, r), PLANE_POINT.args, "numpy", dummify=True)
