"""Which parts of a band are skimmed: all but the digital segments, unless Morse has overrun them."""

from __future__ import annotations

from collections.abc import Sequence

from edgecw.stations.orders import Span

# Dial frequencies in kHz, and where the signals lie above them in Hz.
FT8_KHZ = (1840, 3573, 7074, 10136, 14074, 18100, 21074, 24915, 28074, 50313)
_FT4_KHZ = (3568, 3575, 7047.5, 10140, 14080, 18104, 21140, 24919, 28180, 50318)
_WSPR_KHZ = (1836.6, 3568.6, 7038.6, 10138.7, 14095.6, 18104.6, 21094.6, 24924.6, 28124.6, 50293)
_DIGITAL_HZ = sorted(
    [(1000 * dial, 1000 * dial + 3000) for dial in FT8_KHZ + _FT4_KHZ]
    + [(1000 * dial + 1400, 1000 * dial + 1600) for dial in _WSPR_KHZ]
)
_BESIDE_HZ, _STATIONS_BESIDE = 3000, 2  # on each side of a segment, as only a big contest has


def skimmed(band: Span, center_khz: float | None, stations_hz: Sequence[float]) -> tuple[Span, ...]:
    """All in Hz from the centre. Where that is unknown, nothing is left out."""
    spans, (start, end) = [], band
    for low, high in ((a - 1000 * center_khz, b - 1000 * center_khz) for a, b in _DIGITAL_HZ) if center_khz else ():
        if low >= end or high <= start:
            continue
        below = sum(low - _BESIDE_HZ < hz < low for hz in stations_hz)
        above = sum(high < hz < high + _BESIDE_HZ for hz in stations_hz)
        if min(below, above) < _STATIONS_BESIDE:
            spans.append((start, low))
            start = high
    return tuple((low, high) for low, high in (*spans, (start, end)) if low < high)
