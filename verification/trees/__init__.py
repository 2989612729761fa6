"""Fault trees as records: their editor, results, files and retrofit studies."""
