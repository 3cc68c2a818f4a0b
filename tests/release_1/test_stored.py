"""What users stored with release 1 opens whole. Its checkpoint needs PyTorch, so the training tests hold that."""

import json
import re
import shutil

import pytest
import soundfile

from edgecw.config.load import load_config
from tests.helpers import edgecw
from tests.release_1 import CQ, SAID, STORED
from tests.rigs import Daemon


def test_every_key_of_a_configuration():
    path = STORED / "format-1.toml"
    config = load_config(str(path))
    for table, lines in re.findall(r"^\[+(\w+)\]+\n((?:\w.*\n)+)", path.read_text(), re.MULTILINE):
        settings = config.serial[0] if table == "serial" else getattr(config, table)
        for key, value in (line.split(" = ") for line in lines.splitlines()):
            assert getattr(settings, key) == json.loads(value)
    assert config.mqtt.tls


@pytest.mark.parametrize("engine", ["crnn", "stream"])
def test_a_model_and_its_manifest(engine):
    done = edgecw("decode", "--engine", engine, "--model", STORED / f"{engine}.tflite", CQ)
    assert (done.stdout, done.stderr) == (f"{SAID}\n", "")


@pytest.mark.parametrize("log_format", ["text", "jsonl"])
def test_a_log_is_kept_whole_and_goes_on_in_the_same_form(stack, folder, log_format):
    stored = shutil.copy(STORED / f"log-{log_format}.log", folder / "copy.log").read_text()
    daemon = Daemon(stack, folder, config=f'[log]\nfile = "copy.log"\nformat = "{log_format}"\nkeep_days = 0')
    daemon.say(soundfile.read(CQ)[0])
    assert daemon.finish() == 0
    lines = [line for log in folder.glob("copy*") for line in log.read_text().splitlines(keepends=True)]
    lines.remove(stored)
    (added,) = lines
    if log_format == "jsonl":
        assert json.loads(stored).keys() <= json.loads(added).keys() and json.loads(added)["text"] == SAID
    else:
        assert (added[19], added[26:28], added[44:]) == (stored[19], stored[26:28], stored[44:])
