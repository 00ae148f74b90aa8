"""Decides: py_trees nodes that read estimates and vote."""
