"""Loads and checks mission files."""
