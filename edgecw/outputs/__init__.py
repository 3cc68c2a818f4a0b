"""Where the copy goes. Each output has its own thread and queue, and fails alone."""
