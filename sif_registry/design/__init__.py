"""What follows from a SIF's stored design: its parts' ids, its requirement and its calculation document."""
