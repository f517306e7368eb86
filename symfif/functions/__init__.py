"""The exact core, written once against `System`, and one file for each family."""
