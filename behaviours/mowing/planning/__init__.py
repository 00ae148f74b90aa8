"""Where to drive so that a lawn is cut, and the whole body stays on it."""
