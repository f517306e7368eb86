"""Formulas and users' text as LaTeX and Markdown."""
