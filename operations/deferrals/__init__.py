"""Putting a due test off. It rests on both the schedule and the assessment as operated."""
