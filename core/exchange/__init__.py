"""Exchange with other installations and asset systems."""
