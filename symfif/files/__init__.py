"""Reading data; writing LaTeX documents and plots."""
