"""Event trees: their editor, results and files."""
