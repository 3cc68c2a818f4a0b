"""Busy bands with known callers, scored by their spots. For measuring a skimmer, never for training one."""
