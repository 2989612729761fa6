"""SIL determinations by risk graph or matrix."""
