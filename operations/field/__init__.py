"""The plant's own failure rates."""
