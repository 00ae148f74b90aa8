"""Frames, trails, areas and their files."""
