"""LOPA worksheets and Open-PHA studies."""
