"""Reversing a trailer."""
