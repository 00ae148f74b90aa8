"""Pictures of a simulated scene, made without a GPU or a display."""
