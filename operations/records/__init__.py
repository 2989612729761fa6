"""Procedures, the schedule, and the records of tests, demands, failures and bypasses."""
