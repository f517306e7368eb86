"""What the commands eval, bounds and dimension answer, as text, LaTeX and JSON."""
