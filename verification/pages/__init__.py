"""The plant overview, the SIF list, the SIF page and stored results."""
