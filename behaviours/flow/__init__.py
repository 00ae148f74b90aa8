"""Nodes that choose which of their children run."""
