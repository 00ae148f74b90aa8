"""Turns readings into estimates. Knows no tree."""
