"""Measurements too long for the tests. Each module prints a table for docs/benchmarks.md."""
