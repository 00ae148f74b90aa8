"""Measurements too long for the tests. Each benchmark prints the tables of its page in docs/."""
