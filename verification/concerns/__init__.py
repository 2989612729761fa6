"""Concerns as designed. They are gathered when a SIF is verified, and stored with its result."""

from verification.concerns.checks import Subject, gather

__all__ = ["Subject", "gather"]
