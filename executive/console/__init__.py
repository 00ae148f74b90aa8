"""Watching and steering a run from a browser."""
