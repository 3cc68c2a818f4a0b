"""Decoding in this process, and through the command line."""

import os
import subprocess
import sys
import time
from pathlib import Path

import soundfile

from edgecw import Decoder

ROOT = Path(__file__).resolve().parent.parent
EDGECW = [sys.executable, "-m", "edgecw"]
ENV = {**os.environ, "PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}


def texts_of(audio, **options):
    decoder = Decoder(**options)
    return decoder.feed(audio) + decoder.flush()


def joined(texts):
    return "".join(text.text for text in texts)


def copy_of(audio, **options):
    return joined(texts_of(audio, **options))


def channels_of(audio, **options):
    """Each channel's pitch and copy, lowest first."""
    texts = texts_of(audio, skim=True, **options)
    channels = [[text for text in texts if text.channel == number] for number in {text.channel for text in texts}]
    return sorted((own[0].hz, joined(own)) for own in channels)


def edgecw(*args, stdin=b"", env=None):
    done = subprocess.run([*EDGECW, *map(str, args)], input=stdin, capture_output=True, env=env or ENV, timeout=180)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


def tool(*args):
    return subprocess.run(
        [sys.executable, "-m", *map(str, args)], capture_output=True, text=True, env=ENV, check=True
    ).stdout


def wav(path, audio):
    soundfile.write(path, audio, 8000)
    return path


def wait_for(condition, seconds=45):
    """The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return result
