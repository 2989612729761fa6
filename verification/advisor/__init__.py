"""The design advisor, and alternative designs kept for a SIF."""
