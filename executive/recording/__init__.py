"""Keeping a run, playing it again, and explaining it."""
