"""Draws errors against SNR for each engine, on the exam's weak scenes."""

from __future__ import annotations

import argparse

from matplotlib.figure import Figure

from edgecw.engines import ENGINES
from tools.exam import exam

_SNRS_DB = (-6, -8, -10, -12, -14)
# Measured elsewhere on the same audio (seed 0); docs/accuracy.md says how.
_REFERENCES = {
    "ideal: told the clock, phase and level": (0.0, 0.05, 0.5, 3.1, 10.7),
    "DeepCW, January 2026": (0.1, 3.3, 25.5, 63.2, 88.5),
}


def main(args: argparse.Namespace) -> None:
    figure = Figure((7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for engine in ENGINES:
        scores = exam.measure(["weak"], f"{exam.EDGECW} --engine {engine}", seed=args.seed)
        errors = [scores[f"weak/{snr_db}"]["letters"] for snr_db in _SNRS_DB]
        print(engine, *(f"{error:.1f}" for error in errors), flush=True)
        axes.plot(_SNRS_DB, errors, "o-", label=f"edgecw {engine}", linewidth=3 if engine == ENGINES[0] else 1.2)
    for (name, reference), style in zip(_REFERENCES.items(), ("k--", "k:"), strict=True):
        axes.plot(_SNRS_DB, reference, style, label=name)
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    axes.set_yticks(ticks := (0, 1, 3, 10, 30, 100), map(str, ticks))
    axes.set(
        xlabel="SNR in 2500 Hz (dB)", ylabel="characters wrong (%)", title="Random groups at 20 WPM", xticks=_SNRS_DB
    )
    axes.set_ylim(0, 120)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    figure.savefig("docs/errors.png", dpi=100)
