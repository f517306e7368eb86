"""Bounds that are sure to hold the truth: on a value, on the extrema, and against an edge."""
