"""Programs written against release 1 (7a31b54). Later releases may add to what is held here, never take from it."""

import dataclasses
import inspect

import pytest
import soundfile

import edgecw
from tests.release_1 import CQ, SAID, STORED

TEXT_FIELDS = ["channel", "t", "text", "hz", "wpm", "snr_db", "confidence"]
STATION_FIELDS = ["channel", "hz", "wpm", "snr_db", "sending", "draft"]
AUDIO = soundfile.read(CQ)[0]


def test_names():
    for name in ("Decoder", "EdgecwError", "ModelError", "Station", "Text", "__version__"):
        assert name in edgecw.__all__ and getattr(edgecw, name)
    assert issubclass(edgecw.ModelError, edgecw.EdgecwError) and issubclass(edgecw.EdgecwError, Exception)


@pytest.mark.parametrize(("event", "names"), [(edgecw.Text, TEXT_FIELDS), (edgecw.Station, STATION_FIELDS)])
def test_events_are_built_and_compared_as_before(event, names):
    by_place, by_name = event(*range(len(names))), event(**{name: n for n, name in enumerate(names)})
    assert by_place == by_name and hash(by_place) == hash(by_name)
    assert list(dataclasses.asdict(by_place))[: len(names)] == names


def test_arguments_and_their_defaults():
    defaults = {name: given.default for name, given in inspect.signature(edgecw.Decoder).parameters.items()}
    first = {"pitch_hz": None, "skim": False, "engine": None, "model": None, "advance_samples": 16384}
    assert first.items() <= defaults.items()
    assert inspect.Parameter.empty not in defaults.values()


@pytest.mark.parametrize("engine", ["crnn", "stream", "som", "morsenet"])
def test_a_program(engine):
    decoder = edgecw.Decoder(pitch_hz=700, skim=False, engine=engine, model=None, advance_samples=8192)
    decoder.pitch_hz, decoder.max_stations = None, 32
    texts = decoder.feed(samples=AUDIO.tolist())
    assert [type(station) for station in decoder.stations() + decoder.stations(fresh=True)] == [edgecw.Station] * 2
    texts += decoder.flush()
    assert {type(text) for text in texts} == {edgecw.Text}
    assert "".join(text.text for text in texts) == SAID
    assert (decoder.engine, decoder.pitch_hz, decoder.max_stations, decoder.dropped_stations) == (engine, None, 32, 0)


@pytest.mark.parametrize(
    "options", [{"pitch_hz": 100}, {"pitch_hz": 700, "skim": True}, {"engine": "x"}, {"advance_samples": 5}]
)
def test_a_wrong_value_raises_value_error(options):
    with pytest.raises(ValueError, match=r"pitch|engine|advance"):
        edgecw.Decoder(**options)


def test_a_missing_model_raises_model_error():
    with pytest.raises(edgecw.ModelError):
        edgecw.Decoder(model=STORED / "missing.tflite")
