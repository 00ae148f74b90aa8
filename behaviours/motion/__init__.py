"""Single moves, and waiting until it is safe to make them."""
