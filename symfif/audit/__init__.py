"""Read formulas as people type them, and prove or refute them."""
