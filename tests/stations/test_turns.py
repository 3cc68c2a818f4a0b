"""The rules of following that no whole recording shows alone."""

from types import SimpleNamespace

import pytest

from edgecw.engines.interface import Letter
from edgecw.stations.turns import is_in_mid_word


@pytest.mark.parametrize(
    ("hz", "gap_s", "space", "expected"),
    [(730, 0.18, 0.02, True), (730, 0.18, 0.9, False), (730, 0.42, 0.02, False), (900, 0.18, 0.02, False)],
)
def test_a_word_goes_on_in_a_channel_that_overheard_it(hz, gap_s, space, expected):
    left = SimpleNamespace(hz=700, transcript=SimpleNamespace(done_s=5.0))
    joined = SimpleNamespace(hz=hz, pending=lambda: [Letter("X", 5 + gap_s, 6, 20, 1, 1, space, True)])
    assert is_in_mid_word(joined, left) == expected
