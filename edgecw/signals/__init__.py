"""Finds and identifies tones, and cuts out their baseband. It knows no letters."""
