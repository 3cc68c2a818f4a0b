"""What the engines with a network share: model files, frames, and stitching them into letters."""
