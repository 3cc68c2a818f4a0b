"""Skims a whole band: slices of it go to the same skimmer that audio does, on every core."""
