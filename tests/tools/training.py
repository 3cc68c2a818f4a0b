"""Short train-export-decode runs. They need the train extra, so only `make test-train` runs them."""

import json
import subprocess

import pytest
import torch

from edgecw.engines.network.model import shipped
from tests.helpers import edgecw, tool, wav
from tests.release_1 import CQ, SAID, STORED
from tools.simulate.audio import morse, on_air
from tools.train.checkpoint import Checkpoint
from tools.train.recipes import ENGINES


@pytest.mark.parametrize("engine", ENGINES)
def test_train_on_from_the_shipped_weights_export_and_decode(tmp_path, engine):
    weights, out, model = shipped(f"{engine}.pt"), tmp_path / "new.pt", tmp_path / "new.tflite"
    tool("tools.train", "--engine", engine, "--resume", weights, "--steps=4", "--rate=1e-3", "--out", out)
    before, after = Checkpoint.load(weights), Checkpoint.load(out)
    assert after.steps == before.steps + 4
    assert not all(
        torch.equal(after.weights[name], weight) for name, weight in before.weights.items() if weight.ndim == 2
    )
    tool("tools.export", out, model)
    assert json.loads(model.with_suffix(".json").read_bytes())["training"][-1]["steps"] == 4
    audio = wav(tmp_path / "a.wav", on_air(morse("CQ DE N0CALL")))
    assert edgecw("decode", "--engine", engine, "--model", model, audio).stdout == "CQ DE N0CALL\n"


@pytest.mark.parametrize("engine", ENGINES)
def test_the_shipped_model_comes_from_the_shipped_weights(tmp_path, engine):
    tool("tools.export", shipped(f"{engine}.pt"), tmp_path / "again.tflite")
    again, ours = (tmp_path / "again.tflite").read_bytes(), shipped(f"{engine}.tflite").read_bytes()
    assert len(again) == len(ours)
    assert sum(a != b for a, b in zip(again, ours, strict=True)) < len(ours) / 200  # rounding differs among processors


def test_a_seed_repeats_exactly(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        tool("tools.train", "--steps=2", "--decay=0", f"--seed={seed}", "--out", tmp_path / name)
    a, b, c = (Checkpoint.load(tmp_path / name).weights["head.weight"] for name in "abc")
    assert torch.equal(a, b) and not torch.equal(a, c)


def test_two_processes_under_torchrun(tmp_path):
    from tests.rigs import free_port

    launch = ["torch.distributed.run", "--nproc-per-node=2", "--master-addr=127.0.0.1", f"--master-port={free_port()}"]
    tool(*launch, "-m", "tools.train", "--steps=3", "--out", tmp_path / "two.pt")
    stage = Checkpoint.load(tmp_path / "two.pt").stages[0]
    assert (stage["processes"], stage["steps"]) == (2, 3)


def test_a_file_that_is_no_checkpoint(tmp_path):
    (tmp_path / "a.pt").write_text("words")
    with pytest.raises(subprocess.CalledProcessError) as failure:
        tool("tools.export", tmp_path / "a.pt", tmp_path / "a.tflite")
    assert failure.value.stderr == f"{tmp_path / 'a.pt'}: not an edgecw checkpoint\n"


def test_a_checkpoint_of_release_1_exports_and_trains_on(tmp_path):
    tool("tools.train", "--engine=stream", "--resume", STORED / "stream.pt", "--steps=2", "--out", tmp_path / "on.pt")
    assert Checkpoint.load(tmp_path / "on.pt").stages[:-1] == torch.load(STORED / "stream.pt")["stages"]
    for checkpoint in (STORED / "stream.pt", tmp_path / "on.pt"):
        tool("tools.export", checkpoint, tmp_path / "a.tflite")
        assert edgecw("decode", "--engine=stream", "--model", tmp_path / "a.tflite", CQ).stdout == f"{SAID}\n"
