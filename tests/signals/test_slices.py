import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from edgecw.signals.slices import Slicer, slices_of, zero_hz


@settings(max_examples=20)
@given(st.sampled_from([8000, 25_000, 96_000]), st.floats(-0.45, 0.45), st.lists(st.floats(0, 1), max_size=5))
def test_a_tone_comes_out_of_its_slice_unbroken_however_it_is_chunked(rate_hz, place, cuts):
    hz = place * rate_hz
    number, iq = slices_of(hz, hz + 1)[0], np.exp(2j * np.pi * hz * np.arange(rate_hz) / rate_hz).astype(np.complex64)
    slicer = Slicer(rate_hz, [number])
    hops = [hop for part in np.split(iq, sorted(int(cut * rate_hz) for cut in cuts)) for hop in slicer.feed(part)]
    (audio,) = np.hstack([*hops, slicer.flush()])
    expected = np.cos(2 * np.pi * (hz - zero_hz(number)) * np.arange(8000) / 8000)
    assert len(audio) == 8000
    assert np.corrcoef(audio[200:-200], expected[200:-200])[0, 1] > 0.9999
