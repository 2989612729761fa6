"""Cost-benefit studies: SIFs as options against the risk in an event tree."""
