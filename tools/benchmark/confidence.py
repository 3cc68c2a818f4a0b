"""How often the characters of each confidence are right, on the exam's hard scenes."""

from __future__ import annotations

import argparse
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from tools.benchmark.common import copy_of
from tools.exam import exam, scenes

_SCENES = ("weak/-12", "weak/-14", "fading", "air/static", "air/filtered")
_EDGES = (0, 0.25, 0.45, 0.65, 0.85, 0.95, 1.01)


def outcomes(seed: int) -> list[tuple[float, bool]]:
    found = []
    for clip in [clip for name in scenes.SCENES if name.startswith(_SCENES) for clip in scenes.clips(name, seed)]:
        texts = copy_of(clip.audio)
        edits = Levenshtein.editops([exam.normal(text.text) for text in texts], list(clip.text.replace(" ", "")))
        right = {block.a + n for block in edits.as_matching_blocks() for n in range(block.size)}
        found += [(text.confidence, n in right) for n, text in enumerate(texts)]
    return found


def main(args: argparse.Namespace) -> None:
    marked, right = np.array(outcomes(args.seed)).T
    for low, high in pairwise(_EDGES):
        among = (marked >= low) & (marked < high)
        print(f"marked {marked[among].mean():.2f}: {right[among].mean():.2f} right, of {among.sum()}")
