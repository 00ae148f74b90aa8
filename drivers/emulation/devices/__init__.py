"""The device side of each protocol."""
