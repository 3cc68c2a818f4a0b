"""`--plot`, and file names that are not UTF-8."""

import json
import logging
import os

import numpy as np
import pytest
import soundfile
from PIL import Image

from edgecw.audio.iq.band import IqBand
from edgecw.commands.plot import Plot
from edgecw.daemon.systemd import log_to_journal
from edgecw.events import Text
from edgecw.protocol.printing import readable
from tests.helpers import edgecw, wav
from tools.simulate.audio import morse, on_air

AUDIO = on_air(morse("CQ TEST", 35, start_s=0.3), after_s=0.3)
LATIN_1 = os.fsdecode("Grüße".encode("latin-1"))


def named(folder, name):
    return wav(folder / "a.wav", AUDIO).rename(folder / f"{name}.wav")


def band_file(path):
    """The audio's tone, 3 kHz above the centre of 12 kHz of I/Q."""
    upper = np.fft.ifft(np.fft.rfft(AUDIO), len(AUDIO) * 3 // 2)
    upper = upper * np.exp(2j * np.pi * 2300 * np.arange(len(upper)) / 12_000)
    upper += np.random.default_rng(0).normal(0, 0.01, (len(upper), 2)) @ [1, 1j]
    soundfile.write(path, np.column_stack([upper.real, upper.imag]), 12_000)
    return path


def test_names_are_made_readable():
    assert [readable(name) for name in (LATIN_1, "Grüße ガ", "a\x1b[2J\udc9b")] == ["Grüße", "Grüße ガ", "a?[2J?"]


@pytest.mark.parametrize("name", [LATIN_1, "和文 $x^$\t"])
def test_any_name_can_be_plotted(folder, name):
    done = edgecw("decode", "--plot", folder / f"{name}.png", named(folder, name))
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "CQ TEST\n")
    assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_a_latin_1_name_breaks_no_output(folder):
    path, log = named(folder, LATIN_1), folder / f"{LATIN_1}.log"
    assert json.loads(edgecw("decode", "--format=jsonl", path).stdout.splitlines()[0])["file"] == str(path)
    done = edgecw("run", "--input", path, "--log", log, "--socket", folder / LATIN_1)
    assert (done.returncode, done.stderr) == (0, "") and log.read_text().endswith("CQ TEST\n")


def band_picture(path, chunk, seconds=4, texts=()):
    """Of a tone 2 kHz below the centre."""
    plot = Plot(str(path))
    plot.begin(IqBand(8000, 7025.3, -3000, 3000))
    tone = np.exp(-2j * np.pi * 2000 * np.arange(round(8000 * seconds)) / 8000).astype(np.complex64) / 10
    tone += np.random.default_rng(0).normal(0, 0.001, len(tone))
    for start in range(0, len(tone), chunk):
        plot.add(tone[start : start + chunk])
    plot.texts += texts
    plot.save("band.wav")
    with Image.open(path) as picture:
        return np.asarray(picture)[40:-30, 70:-40]


def test_a_band_has_each_stations_copy_above_its_trace(folder):
    bare = band_picture(folder / "a.png", 8000)
    brightness = bare.sum(axis=(1, 2))
    trace = np.flatnonzero(brightness > 0.95 * brightness.max()).mean()
    assert trace == (3000 + 2000) / 25
    written = band_picture(folder / "a.png", 777, texts=[Text(0, 2, " Жガ", -2000, 20, 10, 1)])
    rows, columns = np.nonzero((written != bare).any(axis=2))
    assert trace - 15 < rows.min() < rows.max() <= trace and 1.5 < columns.min() * 0.032 < 2


def test_decode_plots_a_band(folder):
    done = edgecw("decode", "--iq", "--center=14020", "--plot", folder / "a.png", band_file(folder / "a.wav"))
    assert (done.returncode, done.stderr) == (0, "") and done.stdout.startswith("14023.00 kHz 3")
    with Image.open(folder / "a.png") as picture:
        rows = np.flatnonzero((np.asarray(picture)[40:-30, 70:].min(axis=2) > 200).any(axis=1))  # of white letters
    assert (5760 - 3000) / 25 - 15 < rows.min() < rows.max() < (5760 - 3000) / 25


@pytest.mark.parametrize(("seconds", "is_cut"), [(0.01, False), (125, True)])
def test_a_band_of_any_length(folder, caplog, seconds, is_cut):
    assert band_picture(folder / "a.png", 80_000, seconds).shape[1] <= 120 / 0.032
    assert ("only a band's first 120 s" in caplog.text) == is_cut


def test_kana_without_a_font_for_them(folder, monkeypatch, recwarn):
    monkeypatch.setattr("edgecw.commands.plot._FAMILIES", ("DejaVu Sans",))
    pictures = []
    for said in ("ガ", "GA"):
        plot = Plot(str(folder / "a.png"))
        plot.add(AUDIO)
        plot.texts.append(Text(0, 1, said, 700, 20, 10, 1))
        plot.save("a.wav")
        pictures.append((folder / "a.png").read_bytes())
    assert pictures[0] == pictures[1] and not [warning for warning in recwarn if "Glyph" in str(warning.message)]


def test_a_latin_1_name_reaches_the_journal(monkeypatch):
    journal, sent = pytest.importorskip("systemd.journal"), []
    monkeypatch.setattr(journal, "sendv", lambda *fields: sent.extend(field.encode() for field in fields))
    monkeypatch.setenv("JOURNAL_STREAM", f"{os.fstat(2).st_dev}:{os.fstat(2).st_ino}")
    monkeypatch.setattr(logging.root, "handlers", [])
    log_to_journal()
    logging.getLogger("edgecw").warning("%s: cut short", LATIN_1)
    assert rb"MESSAGE=Gr\udcfc\udcdfe: cut short" in sent
