"""Revisions: a SIF and all that it rests on, frozen, reviewed and signed."""
