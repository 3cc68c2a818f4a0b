"""Builds the lexicon that edgecw ships: `python -m tools.words`."""
