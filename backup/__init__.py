"""Backups of a whole installation, in one format for SQLite and PostgreSQL."""
