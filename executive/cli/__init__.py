"""The trundle command."""
