import json
import time

import pytest

from edgecw.config.settings import LogSettings
from edgecw.outputs.log.file import LogFile
from edgecw.outputs.log.output import Log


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
