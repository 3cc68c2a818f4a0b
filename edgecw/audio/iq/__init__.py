"""I/Q from any input, as corrected complex samples of a known band."""
