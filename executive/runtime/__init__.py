"""The cycle: estimate, tick, arbitrate, make safe."""
