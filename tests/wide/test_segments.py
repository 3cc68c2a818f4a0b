import pytest

from edgecw.wide.segments import skimmed


def test_digital_segments_are_left_out():
    assert skimmed((-48_000, 48_000), 14_050, []) == (
        (-48_000, 24_000),
        (27_000, 30_000),
        (33_000, 47_000),
        (47_200, 48_000),
    )
    assert skimmed((-1000, 1000), 7075.5, []) == ()
    assert skimmed((-48_000, 48_000), None, []) == ((-48_000, 48_000),)


@pytest.mark.parametrize(("stations_hz", "spans"), [([-2000, -500, 3300, 5000], 1), ([-2000, -900, -500, 3300], 2)])
def test_a_segment_is_skimmed_once_a_contest_surrounds_it(stations_hz, spans):
    assert len(skimmed((-5000, 5900), 14_074, stations_hz)) == spans
