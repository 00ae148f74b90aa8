"""Wire protocols of real devices."""
