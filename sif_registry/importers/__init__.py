"""HAZOP sheets, equipment and whole SIFs from a table."""
