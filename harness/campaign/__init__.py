"""Many cases in one output folder."""
