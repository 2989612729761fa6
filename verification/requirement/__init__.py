"""Where a SIF's requirement comes from, and whether the design meets all of its sources together."""
