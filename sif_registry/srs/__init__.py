"""The safety requirements specification of each SIF, and each unit's cause-and-effect matrix."""
