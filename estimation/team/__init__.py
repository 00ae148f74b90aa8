"""What teammates have reported."""
