"""The settings, and reading them from the file and the flags."""
