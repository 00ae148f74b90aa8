"""Climbing stairs."""
