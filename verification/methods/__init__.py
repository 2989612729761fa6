"""Cross-checks: the methods side by side, and the redundancy that each route demands."""
