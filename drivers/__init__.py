"""The outside world: readings in, commands out."""
