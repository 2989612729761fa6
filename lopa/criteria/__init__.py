"""A plant's risk criteria and its risk matrix."""
