"""The letters that the derivations share. They stand for any map n of any number N of maps."""

import sympy as sp

from symfif.typeset.letters import Letter, letters

x, y, z, u = letters("x y z u")
n, N = letters("n N", integer=True, positive=True)

x_0, x_prev, x_n, x_next, x_N = letters("x_0 x_{n-1} x_n x_{n+1} x_N")
y_0, y_prev, y_n, y_next, y_N = letters("y_0 y_{n-1} y_n y_{n+1} y_N")

a_n, c_n, d_n, e_n, f_n = letters("a_n c_n d_n e_n f_n")

D = Letter("D", 1.5)
f = sp.Function("f")
