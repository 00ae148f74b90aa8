"""A simulated world behind the same interface as real devices."""
