"""Simulated sensors: truth in, noisy readings out."""
