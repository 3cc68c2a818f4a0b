"""The engine that needs only NumPy: key detection and self-organizing maps."""
