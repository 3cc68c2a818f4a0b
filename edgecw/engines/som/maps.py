"""Self-organizing maps of a sender's mark and space lengths, on a logarithmic scale."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edgecw.units import Array

_RATE = 0.08
_NEIGHBOURLY = 0.5  # a change of speed moves every node, so a winner pulls its neighbours along
_MOST_BREAKS = 0.5  # the share of spaces that end a letter is about a third in real text
_SHORTEST_DIT_S, _LONGEST_DIT_S = 0.012, 0.3


@dataclass
class LengthMap:
    """A chain of nodes, shortest first."""

    nodes: list[float]

    def winner(self, length_s: float) -> int:
        return min(range(len(self.nodes)), key=lambda n: abs(math.log(length_s) - self.nodes[n]))

    def seconds(self, node: int) -> float:
        return math.exp(self.nodes[node])

    def learn(self, length_s: float, confirmed: bool) -> None:
        """LVQ: the winner moves to a length that helped make a real sign, and away from one that did not."""
        won = self.winner(length_s)
        step = _RATE * max(-0.5, min(0.5, math.log(length_s) - self.nodes[won])) * (1 if confirmed else -0.2)
        for n in range(len(self.nodes)):
            self.nodes[n] += step * _NEIGHBOURLY ** abs(n - won)
        for n in range(1, len(self.nodes)):
            self.nodes[n] = max(self.nodes[n], self.nodes[n - 1] + 0.6)


@dataclass
class Maps:
    marks: LengthMap  # dit, dah
    spaces: LengthMap  # inside a letter, between letters

    @property
    def dit_s(self) -> float:
        """Of mark and space together, so that heavy keying does not read as slow."""
        return (self.marks.seconds(0) + self.spaces.seconds(0)) / 2

    def misfit(self, marks_s: Sequence[float], spaces_s: Sequence[float]) -> float:
        """The mean distance to the winning node. A pause may be any length."""
        errors = [min(abs(math.log(s) - node) for node in self.marks.nodes) for s in marks_s]
        errors += [
            min(abs(math.log(s) - node) for node in self.spaces.nodes) for s in spaces_s if s < self.spaces.seconds(1)
        ]
        # Maps that are much too fast fit noise, or any sender, as a row of Es and Ts.
        breaks = sum(self.spaces.winner(s) for s in spaces_s) / (len(spaces_s) + 4)
        return sum(min(error, 0.7) for error in errors) / max(len(errors), 1) + 1.5 * max(0, breaks - _MOST_BREAKS)


def _settle(logs: Array, nodes: Array) -> list[float]:
    """Two-means from `nodes`, each of which also counts as one length, so that an unused node stays put."""
    start = nodes
    for _ in range(3):
        upper = logs > nodes.mean()
        nodes = (start + np.array([logs[~upper].sum(), logs[upper].sum()])) / (
            1 + np.array([(~upper).sum(), upper.sum()])
        )
    return [float(node) for node in nodes]


def cluster(marks_s: Sequence[float], spaces_s: Sequence[float]) -> Maps:
    """Maps that start from the elements themselves, begun at the dit length that suits them best."""
    marks, spaces = np.log(marks_s), np.log(spaces_s)
    dits = np.linspace(math.log(_SHORTEST_DIT_S), math.log(_LONGEST_DIT_S), 48)[:, None]
    mark_errors = np.minimum(abs(marks - dits), abs(marks - dits - math.log(3.2)))
    space_errors = np.minimum(
        abs(spaces - dits), np.minimum(abs(spaces - dits - math.log(3.2)), 0.35 + 9 * (spaces < dits + 1.2))
    )
    cost = np.minimum(mark_errors, 0.8).sum(axis=1) + np.minimum(space_errors, 0.8).sum(axis=1)
    # Dits alone read just as well as a row of fast Ts; a letter has gaps inside it.
    cost += 0.1 * (spaces > dits + 0.6).sum(axis=1) + 0.2 * abs(dits[:, 0] - math.log(0.06))
    ideal = dits[cost.argmin(), 0] + np.log([1, 3])
    return Maps(LengthMap(_settle(marks, ideal)), LengthMap(_settle(spaces[spaces < ideal[1] + 0.5], ideal)))
