"""Turns a mission file into a running robot."""
