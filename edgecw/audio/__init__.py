"""Audio from sound cards, files and pipes, as 8 kHz mono."""
