import json
import os
import tempfile
import time
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgecw.config.settings import LogSettings
from edgecw.outputs.log.file import LogFile
from edgecw.outputs.log.output import Log
from tests.helpers import wait_for


def text(said, t=0, channel=0, hz=700.0, utc="2026-12-20T12:00:00.000Z"):
    return {"type": "text", "utc": utc, "channel": channel, "t": t, "text": said, "hz": hz, "wpm": 22, "snr_db": 4.4}


def logged(path, messages, **settings):
    log = Log(LogSettings(str(path), **settings))
    for message in messages:
        log.offer(message)
    log.start()
    log.finish(time.monotonic() + 30)
    log.join()
    return {file.name: [line[44:] for line in file.read_text().splitlines()] for file in path.parent.iterdir()}


def test_a_line_for_each_transmission(tmp_path):
    messages = [
        text("CQ"),
        text(" K", 1),
        text(" R", 2, hz=820),
        text(" 73", 30, hz=820),
        {"type": "gap"},
        text(" E", 31, hz=820),
    ]
    assert logged(tmp_path / "copy.log", messages) == {"copy.log": ["CQ K", "R", "73", "E"]}
    assert (tmp_path / "copy.log").read_text().startswith("2026-12-20T12:00:00Z  700 Hz 22 WPM   4 dB  CQ K\n")


def test_stations_are_kept_apart_in_json(tmp_path):
    logged(
        tmp_path / "copy.log",
        [text("C"), text('"', channel=1, hz=900), text("Q"), text("Ä", channel=1, hz=900)],
        format="jsonl",
    )
    lines = list(map(json.loads, (tmp_path / "copy.log").read_text().splitlines()))
    assert lines[0] == {
        "utc": "2026-12-20T12:00:00.000Z",
        "channel": 0,
        "hz": 700,
        "wpm": 22,
        "snr_db": 4.4,
        "text": "CQ",
    }
    assert lines[1]["text"] == '"Ä'


def test_a_file_a_day_with_retention(tmp_path):
    (tmp_path / "copy.notes.log").write_text(" " * 44 + "MINE")
    for day in range(1, 6):
        files = logged(tmp_path / "copy.log", [text(f"DAY{day}", utc=f"2026-12-0{day}T00:00:00.000Z")], keep_days=2)
    assert files == {
        "copy.log": ["DAY5"],
        "copy.2026-12-04.log": ["DAY4"],
        "copy.2026-12-03.log": ["DAY3"],
        "copy.notes.log": ["MINE"],
    }


def test_a_clock_that_jumps_both_ways_loses_nothing(tmp_path):
    days = ["2026-12-20", "1970-01-01", "2026-12-20", "2099-01-01", "2026-12-20"]
    files = logged(
        tmp_path / "copy.log",
        [text(f" W{n}", n, utc=f"{day}T00:00:00.000Z") for n, day in enumerate(days)],
        keep_days=3,
    )
    assert sorted(word for lines in files.values() for line in lines for word in line.split()) == [
        f"W{n}" for n in range(5)
    ]


def test_a_restart_keeps_a_line_that_was_cut_short(tmp_path):
    (tmp_path / "copy.log").write_text("2026-12-20T11:00:00Z  700 Hz 22 WPM   4 dB  HAL")
    assert logged(tmp_path / "copy.log", [text("NEW")]) == {"copy.log": ["HAL", "NEW"]}


def test_a_log_that_is_moved_away_is_begun_again_and_has_one_writer(tmp_path):
    file = LogFile(tmp_path / "copy.log", 0)
    file.open()
    file.write("2026-12-20", b"one\n", b"")
    (tmp_path / "copy.log").rename(tmp_path / "old")
    file.write("2026-12-20", b"two\n", b"")
    assert ((tmp_path / "old").read_text(), (tmp_path / "copy.log").read_text()) == ("one\n", "two\n")
    with pytest.raises(OSError, match="another edgecw"):
        LogFile(tmp_path / "copy.log", 0).open()
    file.close()


DAY = "2026-12-20"


def append(path, content):
    with path.open("ab") as file:
        file.write(content)


@pytest.fixture
def file(tmp_path):
    file = LogFile(tmp_path / "copy.log", 0)
    file.open()
    yield file
    file.close()


@pytest.mark.parametrize("note", [b"a note\n", b"a note"])
def test_a_line_that_someone_appends_is_kept(tmp_path, file, note):
    file.write(DAY, b"one\n", b"CQ D")
    append(tmp_path / "copy.log", note)
    file.write(DAY, b"CQ DE K1ABC\n", b"")
    append(tmp_path / "copy.log", note)
    file.write(DAY, b"", b"73")
    assert (tmp_path / "copy.log").read_bytes() == b"one\na note\nCQ DE K1ABC\na note\n73"


@pytest.mark.parametrize("earlier", [b"", b"one\n"])
def test_after_copytruncate_the_open_line_is_begun_again(tmp_path, file, earlier):
    file.write(DAY, earlier, b"CQ D")
    os.truncate(tmp_path / "copy.log", 0)
    file.write(DAY, b"", b"CQ DE")
    assert (tmp_path / "copy.log").read_bytes() == b"CQ DE"


def test_a_line_appended_at_the_last_moment_is_kept(tmp_path, file, monkeypatch):
    file.write(DAY, b"", b"A\nB\n")
    write = os.write
    with monkeypatch.context() as patch, pytest.raises(OSError, match="same moment"):
        patch.setattr(os, "write", lambda *args: append(tmp_path / "copy.log", b"a note\n") or write(*args))
        file.write(DAY, b"", b"AA\nB\n")
    file.write(DAY, b"AA\nB\n", b"")
    assert (tmp_path / "copy.log").read_bytes().split(b"\n") == [b"a note", b"", b"AA", b"B", b""]


@given(st.lists(st.sampled_from(["grow 0", "grow 1", "end 0", "end 1", "note", "truncate"]), max_size=25))
def test_whatever_others_do_each_line_is_there_once_and_whole(steps):
    with tempfile.TemporaryDirectory() as folder:
        path, going, wanted = Path(folder, "copy.log"), {}, []
        file = LogFile(path, 0)
        file.open()
        for n, step in enumerate([*steps, "end 0", "end 1"]):
            if step == "note":
                wanted.append(b"note %d\n" % n)
                append(path, wanted[-1])
            elif step == "truncate":
                os.truncate(path, 0)
                wanted = []
            else:
                going[step[-1]] = going.get(step[-1], b"") + b"w%d " % n
                ended = [going.pop(step[-1]) + b"\n"] if step.startswith("end") else []
                file.write(DAY, b"".join(ended), b"\n".join(going.values()))
                wanted += ended
        file.close()
        assert sorted(path.read_bytes().splitlines(keepends=True)) == sorted(wanted)


def test_a_second_daemon_does_not_write_what_the_first_had(tmp_path, file):
    second = Log(LogSettings(str(tmp_path / "copy.log")))
    second.start()
    wait_for(lambda: second.fault)
    second.offer(text("BOTH"))
    file.close()
    wait_for(lambda: not second.fault)
    second.offer(text("ALONE", 60))
    second.finish(time.monotonic() + 30)
    second.join()
    assert ((tmp_path / "copy.log").read_text()[44:], second.dropped) == ("ALONE\n", 1)


def test_true_frequencies_and_real_letters(tmp_path):
    heard = [text("ПРИВЕТ", hz=-24876.0) | {"khz": 14025.124}, text("ガンバレ", channel=1, hz=9.0) | {"khz": 7050.009}]
    logged(tmp_path / "text.log", heard)
    assert (tmp_path / "text.log").read_text("utf-8").splitlines() == [
        "2026-12-20T12:00:00Z 14025.12 kHz 22 WPM   4 dB  ПРИВЕТ",
        "2026-12-20T12:00:00Z  7050.01 kHz 22 WPM   4 dB  ガンバレ",
    ]
    logged(tmp_path / "json.log", heard, format="jsonl")
    line = (tmp_path / "json.log").read_text("utf-8").splitlines()[0]
    assert "ПРИВЕТ" in line and json.loads(line).items() >= {"hz": -24876, "khz": 14025.124}.items()
