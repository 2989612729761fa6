"""What the JSON columns hold, and the keys stored in them. The models check their values against these."""
