"""The flags, exit statuses and JSON lines of release 1."""

import json
import re
import signal
import subprocess

import pytest
import soundfile

from tests.helpers import EDGECW, ENV, edgecw, tool
from tests.release_1 import CQ, SAID
from tests.rigs import pcm, start

DECODER = "--pitch --skim --engine --model --advance --prosigns crnn stream som morsenet brackets punctuation"
SOURCE = "--config --device --input"
RAW = "--rate --channels --sample-format u8 s16 s24 s32 f32 f64"
OUTPUTS = "--log --socket --serial --serial-kind terminal ita2 us-tty matrix-orbital serlcd"
FORMAT = "--format text jsonl"
FLAGS = {
    "": "--version decode run console devices doctor demo",
    "decode": f"{DECODER} {FORMAT} {RAW} --plot --jobs --spots --master-scp",
    "run": f"{DECODER} {FORMAT} {RAW} {SOURCE} {OUTPUTS} --telnet --call --master-scp --dial --rigctld",
    "console": f"{DECODER} {SOURCE} --socket",
    "doctor": f"{DECODER} {SOURCE} {OUTPUTS} --test-outputs",
    "demo": f"{DECODER} {FORMAT} --fast",
}
TOOL_FLAGS = {
    "tools.train": "--engine --out --resume --minutes --steps --seed --rate --decay --ctc-from-step --background "
    "--workers crnn stream morsenet",
    "tools.export": "--float --keep-weights",
}
HEARD = {"channel": int, "t": float, "hz": float, "wpm": int, "snr_db": float}
TEXT = {**HEARD, "text": str, "confidence": float}
SPOT = {**HEARD, "call": str, "cq": bool}


def has_keys(message, **types):
    return {key: type(message.get(key)) for key in types} == types


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    assert set(FLAGS[command].split()) <= set(re.findall(r"[\w-]+", edgecw(*command.split(), "--help").stdout))


@pytest.mark.parametrize("module", TOOL_FLAGS)
def test_the_tools_flags(module):
    assert set(TOOL_FLAGS[module].split()) <= set(re.findall(r"[\w-]+", tool(module, "--help")))


@pytest.mark.parametrize(
    ("args", "status"),
    [
        (["decode", CQ], 0),
        (["decode", "missing.wav"], 1),
        (["decode", "--model", "missing.tflite", CQ], 1),
        (["decode", "--pitch", "5", CQ], 2),
        (["run", "--config", "missing.toml"], 2),
        (["nonsense"], 2),
    ],
)
def test_exit_statuses(args, status):
    assert edgecw(*args).returncode == status


def test_ctrl_c_is_status_130(stack):
    process = start(
        stack, [*EDGECW, "decode", "--rate=8000", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=ENV
    )
    process.stdin.write(pcm(soundfile.read(CQ)[0]) * 3)
    process.stdin.flush()
    assert process.stdout.read(1) == b"C"
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130


def test_plain_text_is_a_line_for_each_file():
    assert edgecw("decode", CQ, CQ).stdout == f"{SAID}\n" * 2


def test_json_lines():
    done = edgecw("decode", "--skim", "--spots", "--format", "jsonl", CQ)
    messages = [json.loads(line) for line in done.stdout.splitlines()]
    texts, spots = ([message for message in messages if message["type"] == kind] for kind in ("text", "spot"))
    assert "".join(text["text"] for text in texts) == SAID
    assert all(has_keys(text, file=str, **TEXT) for text in texts)
    assert [(spot["call"], spot["cq"], has_keys(spot, file=str, **SPOT)) for spot in spots] == [("K1ABC", True, True)]
