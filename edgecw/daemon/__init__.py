"""The decode loop, and what it answers to: controls, load, meters and systemd."""
