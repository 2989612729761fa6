"""As operated against as designed: what the recorded history does to a SIF's PFD, and what it warns of."""
