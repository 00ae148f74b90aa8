"""Cutting a lawn."""
