"""Wire formats: bytes to values and back. None of these knows a port or a clock."""
