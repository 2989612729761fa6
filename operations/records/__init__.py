"""Procedures, the schedule, and the records of tests, demands, failures, bypasses and deferrals."""
