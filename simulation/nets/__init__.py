"""Petri nets as records: their editor, drawing, files and single histories."""
