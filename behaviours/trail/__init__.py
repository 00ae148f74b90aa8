"""Recording and following trails."""
