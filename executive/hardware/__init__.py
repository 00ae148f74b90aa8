"""Real robots: running on one, checking one, and emulating one."""
