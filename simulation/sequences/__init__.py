"""Hydraulic sequences: simulated as jobs, with their times given to a SIF's time budget."""
