"""A serial port, and an encoder for each kind of device on it."""
