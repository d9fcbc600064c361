"""Many files in one call."""
import json
import os
import signal
import time
from pathlib import Path

import pytest

from conftest import run
from support import assert_same_audio, peak_mib, start, tree, write_pcm


@pytest.fixture
def inputs():
    names = [f"in/{folder}/prise é {n}.wav" for folder in ["one", "two/deep"] for n in range(5)]
    for frames, name in enumerate(names, 500):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        write_pcm(name, frames)
    return names


def report(name="report.jsonl"):
    return [json.loads(line) for line in Path(name).read_text().splitlines()]


def test_progress_moves_before_the_first_input_ends():
    lines = run("dwt", write_pcm("a.wav", 1 << 18), write_pcm("b.wav"), "--out-dir", "out", "-j", 1,
                "--progress").err.splitlines()
    assert "] 0/2 " in lines[0] and 0 < int(lines[0].split("%")[0]) < 50
    assert lines[-1].startswith("100%") and "] 2/2 " in lines[-1]


@pytest.mark.threads
def test_a_bad_file_stops_no_other(inputs):
    Path(inputs[3]).write_bytes(Path(inputs[3]).read_bytes()[:100])
    result = run("dwt", *inputs, "in/absent.wav", "--out-dir", "out", "-j", 4, "--report",
                 "report.jsonl", code=3)
    assert result.err.splitlines()[-1] == "wavebank: 2 of 11 inputs failed; 9 ok, 0 skipped"
    lines = report()
    assert [line["status"] for line in lines] == ["ok"] * 3 + ["failed"] + ["ok"] * 6 + ["failed"]
    assert lines[5] == {
        "input": inputs[5], "output": "out/two/deep/prise é 0.npz", "status": "ok", "error": None}
    assert "truncated" in lines[3]["error"]
    assert len(tree("out")) == 9


@pytest.mark.parametrize("kind, ending", [([], ".npz"), (["--to", "csv"], ".csv"),
                                          (["--to", "stream"], ".wbs"), (["--to", "npy"], "/")])
def test_a_batch_inverts_in_a_batch(inputs, kind, ending):
    assert run("ddwt", *inputs, "--out-dir", "bands", *kind).err == ""
    run("idwt", *[f"bands/{name[3:-4]}{ending}" for name in inputs], "--out-dir", "back")
    for name in inputs:
        assert_same_audio(name, "back/" + name[3:])


def test_an_inverse_has_the_kind_of_its_original():
    Path("table.csv").write_text("1\n4\n2\n8\n")
    run("dwt", "table.csv", write_pcm("sound.flac"), "--out-dir", "bands")
    run("idwt", "bands/table.npz", "bands/sound.npz", "--out-dir", "back")
    assert sorted(tree("back")) == ["sound.wav", "table.csv"]


@pytest.mark.parametrize("separator, flags", [("\n", []), ("\r\n", []), ("\0", ["-0"])])
def test_a_list_of_inputs(inputs, separator, flags):
    run("dwt", *inputs, "--out-dir", "named")
    run("dwt", "--files-from", "-", *flags, "--out-dir", "listed",
        stdin=separator.join(inputs + [""]).encode())
    assert tree("listed") == tree("named")


def test_a_clash_is_refused_before_any_work():
    result = run("dwt", write_pcm("b.wav"), write_pcm("a.wav"), write_pcm("a.flac"), "--out-dir",
                 "out", code=2)
    assert "a.wav and a.flac" in result.err and not Path("out").exists()


def test_shards_add_up_to_the_whole(inputs):
    run("dwt", *inputs, "--out-dir", "whole")
    for shard in range(1, 8):
        run("dwt", *inputs, "--out-dir", "shards", "--shard", f"{shard}/7", "--report",
            f"{shard}.jsonl")
        assert [line["input"] for line in report(f"{shard}.jsonl")] == inputs[shard - 1::7]
    assert tree("shards") == tree("whole")


@pytest.mark.parametrize("kind", ["npz", "npy"])
def test_a_killed_batch_resumes(inputs, kind):
    """The fifth input is a FIFO at first, so the run is caught in the middle."""
    arguments = ["dwt", *inputs, "--to", kind, "-j", 1, "--report", "report.jsonl", "--out-dir"]
    run(*arguments, "unbroken")
    os.rename(inputs[4], "fifth.wav")
    os.mkfifo(inputs[4])
    process = start(*arguments, "resumed", "--skip-existing")
    with open(inputs[4], "wb", buffering=0) as fifo:
        fifo.write(Path("fifth.wav").read_bytes()[:1000])
        time.sleep(0.05)
        process.kill()
        process.wait()
    os.replace("fifth.wav", inputs[4])
    run(*arguments, "resumed", "--skip-existing")
    assert [line["status"] for line in report()] == ["skipped"] * 4 + ["ok"] * 6
    assert tree("resumed") == tree("unbroken")


@pytest.mark.footprint
def test_memory_is_flat_over_many_files():
    data = Path(write_pcm("x.wav", 100)).read_bytes()
    peaks = []
    for count in [200, 4000]:
        Path(f"in{count}").mkdir()
        for n in range(count):
            Path(f"in{count}/{n}.wav").write_bytes(data)
        peaks.append(
            peak_mib(f"find in{count} -type f | wavebank dwt --files-from - --out-dir out{count}"))
    assert peaks[1] < peaks[0] + 4


def test_resuming_replaces_no_other_file_and_skips_no_input():
    Path("precious.csv").write_text("1\n2\n")
    arguments = ["denoise", write_pcm("x.wav"), "--skip-existing", "--out-dir"]
    assert "--force" in run(*arguments, "out", "--report", "precious.csv", code=3).err
    assert Path("precious.csv").read_text() == "1\n2\n"
    assert "is an input" in run(*arguments, ".", code=3).err


@pytest.mark.leaks
@pytest.mark.parametrize("kind, emptied", [("npz", "a.npz"), ("npy", "a/meta.json"),
                                           ("npy", "a/d1.npy")])
def test_resuming_writes_an_empty_output_again(kind, emptied):
    arguments = ["dwt", write_pcm("a.wav"), write_pcm("b.wav"), "--to", kind, "--out-dir", "out",
                 "--skip-existing", "--report", "report.jsonl"]
    run(*arguments)
    whole = tree("out")
    Path("out", emptied).write_bytes(b"")
    run(*arguments)
    assert [line["status"] for line in report()] == ["ok", "skipped"] and tree("out") == whole


@pytest.mark.threads
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP])
def test_a_stopped_batch_leaves_its_report(inputs, ending):
    os.remove(inputs[4])
    os.mkfifo(inputs[4])
    process = start("dwt", *inputs, "-j", 1, "--report", "report.jsonl", "--out-dir", "out")
    with open(inputs[4], "wb"):
        process.send_signal(ending)
        assert process.wait() == -ending
    assert [line["status"] for line in report()] == ["ok"] * 4 + ["failed"] * 6
    assert "stopped" in report()[4]["error"] and len(tree("out")) == 4
