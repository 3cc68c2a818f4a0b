"""Reads a station's letters as an operator would: by its timing, together with what operators send."""
