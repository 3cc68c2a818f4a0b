import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgecw import Text
from edgecw.errors import ConfigError
from edgecw.spots.known import read_known_calls
from edgecw.spots.spotter import Spotter
from edgecw.stations.copied import Copied
from tools.simulate.audio import morse, on_air

CQ = on_air(morse("CQ DE K1ABC K1ABC K", 32))


def spots_in(copy, confidence=0.995, known=()):
    texts = [Text(0, n / 3, piece, 700, 22, 5, confidence) for n, piece in enumerate(re.findall(r" ?\S", copy))]
    spotter = Spotter(known)
    return [
        (spot.call, spot.cq) for spot in spotter.hear([Copied(text, None, None) for text in texts], 0) + spotter.flush()
    ]


@pytest.mark.parametrize(
    ("copy", "spots"),
    [
        ("CQ CQ DE K1ABC K1ABC K CQ DE K1ABC K", [("K1ABC", True)]),
        ("TEST 9A1A", [("9A1A", True)]),
        ("W9XYZ W9XYZ DE EA8/G4ABC/P K", [("EA8/G4ABC/P", False)]),
        ("W9XYZ 5NN 14", []),
        ("UR RST 599 RIG FT817 100W 5NN 73", []),
        ("CQ DE K1ABC K1ABD K", []),
        ("CQ DE K1AB K1ABC K1ABC K", [("K1ABC", True)]),
    ],
)
def test_whose_call_is_spotted(copy, spots):
    assert spots_in(copy) == spots


def test_a_doubtful_call_needs_a_repeat_or_the_list():
    assert spots_in("CQ DE K1ABC K", 0.93) == []
    assert spots_in("CQ DE K1ABC K1ABC K", 0.93) == spots_in("CQ DE K1ABC K", 0.93, {"K1ABC"}) == [("K1ABC", True)]


@given(st.text("CQDEK1A/ 5N", max_size=300))
def test_a_spot_is_always_a_word_of_the_copy(copy):
    assert {call for call, _ in spots_in(copy)} <= set(copy.split())


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_master_scp(tmp_path, encoding):
    (tmp_path / "MASTER.SCP").write_bytes("K1ABC\r\n# Müller\r\nVER20230502\r\n\r\n g4abc/p \r\n".encode(encoding))
    assert read_known_calls(str(tmp_path / "MASTER.SCP")) == {"K1ABC", "G4ABC/P"}
    (tmp_path / "other").write_text("no calls here")
    with pytest.raises(ConfigError, match="no call signs"):
        read_known_calls(str(tmp_path / "other"))
