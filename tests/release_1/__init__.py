"""What release 1 (7a31b54) promised. That commit wrote the files in stored/; they are never written again."""

from pathlib import Path

STORED = Path(__file__).parent / "stored"
CQ = STORED / "cq.flac"
SAID = "CQ DE K1ABC K1ABC K"
