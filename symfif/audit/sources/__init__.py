"""The claims of each audited source, one paper a file."""
