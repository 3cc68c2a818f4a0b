"""Inputs built from public complaints about other CW decoders, with invented calls and texts. Never for training."""
