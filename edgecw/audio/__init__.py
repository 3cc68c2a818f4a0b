"""Samples from sound cards, files, pipes and receivers: 8 kHz mono, or a band of I/Q."""
