"""Bundled missions, robots and worlds."""
