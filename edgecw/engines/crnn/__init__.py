"""The default engine: its front end, and the trellises that read a weak signal again."""
