"""Spots on a simulated band: 320 callers from -5 to 20 dB, sixteen at a time."""

from __future__ import annotations

import argparse

from edgecw.commands.common import make_listener
from edgecw.config.settings import DecoderSettings
from edgecw.spots.spotter import Spotter
from edgecw.units import Array
from tools.simulate.audio import morse, on_air
from tools.simulate.keying import KEYER, Fist
from tools.simulate.path import Dice
from tools.simulate.text import call_sign

_BANDS, _AT_ONCE = 20, 16
_CALLS = (
    "CQ CQ DE {0} {0} K",
    "CQ CQ CQ DE {0} {0} {0} PSE K",
    "CQ TEST {0} {0}",
    "CQ DX DE {0} {0} DX K",
    "TEST {0}",
    "{1} DE {0} {0} K",
)
_FISTS = (
    KEYER,
    Fist(dit_spread=0.03, element_gap_spread=0.03, letter_gap=3.2, gap_spread=0.13),
    Fist(
        dah=3.3, letter_gap=3.5, word_gap=8, dit_spread=0.13, dah_spread=0.13, element_gap_spread=0.13, gap_spread=0.16
    ),
)


def band(dice: Dice, callers: int) -> tuple[Array, dict[str, tuple[float, bool]]]:
    """The audio, and each caller's pitch and whether it calls CQ."""
    signals, truth = [], {}
    for slot in dice.sample(range(300, 3400, 120), callers):
        call, hz, form = call_sign(dice), slot + dice.uniform(0, 40), dice.choice(_CALLS)
        truth[call] = hz, not form.startswith("{1}")
        said, wpm = form.format(call, call_sign(dice)), dice.uniform(16, 36)
        signals.append(
            morse(said, wpm, hz, dice.uniform(-5, 20), dice.uniform(0.5, 5), dice.choice(_FISTS), dice.getrandbits(32))
        )
    return on_air(*signals, seed=dice.getrandbits(32)), truth


def main(args: argparse.Namespace) -> None:
    callers = spotted = spots = wrong = wrong_cq = 0
    for n in range(_BANDS):
        audio, truth = band(Dice(f"spots/{args.seed}/{n}"), _AT_ONCE)
        spotter, listener = Spotter(), make_listener(DecoderSettings(skim=True))
        made = spotter.hear(listener.feed(audio) + listener.flush(), 0) + spotter.flush()
        right = [spot for spot in made if spot.call in truth and abs(spot.hz - truth[spot.call][0]) < 25]
        callers, spotted = callers + len(truth), spotted + len({spot.call for spot in right})
        spots, wrong = spots + len(made), wrong + len(made) - len(right)
        wrong_cq += sum(spot.cq != truth[spot.call][1] for spot in right)
    print(f"{spotted} of {callers} callers spotted ({spotted / callers:.1%})")
    print(f"{wrong} of {spots} spots wrong ({wrong / spots:.1%}); {wrong_cq} more with the CQ flag wrong")
