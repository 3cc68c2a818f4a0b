"""The curses client."""
