"""Argument handling and printing. Commands import SymPy only once they run."""
