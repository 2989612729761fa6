"""The Sensitivity and Uncertainty tabs of a SIF, and their API. Nothing here writes."""
