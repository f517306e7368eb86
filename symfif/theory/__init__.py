"""General derivations in symbols, one topic a file.

Each file has cached functions that derive its formulas from their defining conditions, and a
function ``steps`` that sets the same results out as a `Derivation`. No closed form is typed here.
"""
