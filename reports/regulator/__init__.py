"""What a regulator reads and takes away. `checking` runs without Django, so this module imports nothing."""
