"""wavebank in the middle of a pipeline."""
import json
import os
import select
import signal
import struct
import zlib
from pathlib import Path
from subprocess import PIPE

import numpy as np
import pytest

from conftest import run
from support import MODES, assert_same_audio, load_bands, noise, peak_mib, shell, start, write_pcm


def frames_of(stream):
    """Takes a band stream apart by its specification. Returns each frame's tag, body and bytes."""
    assert stream[:12] == b"\x89WBS\r\n\x1a\n\1\0\0\0"
    at, frames = 12, []
    while at < len(stream):
        tag, size, check = struct.unpack_from("<4sQI", stream, at)
        body = stream[at + 16:at + 16 + size]
        assert check == zlib.crc32(stream[at:at + 12])
        assert struct.unpack_from("<I", stream, at + 16 + size) == (zlib.crc32(body),)
        frames.append((tag, body, stream[at:at + 20 + size]))
        at += 20 + size
    return frames


def bands_of(stream):
    (_, meta, _), *blocks, (tag, _, _) = frames_of(stream)
    meta = json.loads(meta)
    assert tag == b"END "
    channels = len(meta["channels"])
    runs = {band["name"]: {} for band in meta["bands"]}
    for _, body, _ in blocks:
        at = 8 + 16 * len(runs)
        for b, band in enumerate(runs.values()):
            first, count = struct.unpack_from("<QQ", body, 8 + 16 * b)
            if count:
                band[first] = np.frombuffer(body, "<f8", channels * count,
                                            at).reshape(channels, -1).T
            at += 8 * channels * count
    return {
        name: np.concatenate([band[first] for first in sorted(band)])
        for name, band in runs.items()}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("piece", [1, 7, 64, 1 << 20])
def test_a_pipe_gives_the_bands_of_the_file(mode, piece):
    options = ["dwt", "-f", "db4", "-m", mode]
    run(*options, write_pcm("in.wav", 1501, subtype="PCM_24"), "-o", "file.npz")
    data = Path("in.wav").read_bytes()
    with open("piped.wbs", "wb") as output:
        process = start(*options, stdin=PIPE, stdout=output, bufsize=0)
        for at in range(0, len(data), piece):
            process.stdin.write(data[at:at + piece])
        process.stdin.close()
        assert process.wait() == 0
    found, expected = bands_of(Path("piped.wbs").read_bytes()), load_bands("file.npz")
    assert list(found) == list(expected)
    for name in expected:
        np.testing.assert_array_equal(found[name], expected[name])


@pytest.mark.parametrize("source", ["sox in.wav -t wav -", "sox --ignore-length in.wav -t wav -"])
def test_between_two_soxes(source):
    write_pcm("in.wav", 100001)
    shell(f"{source} | wavebank ddwt -m symmetric | wavebank idwt | sox -t wav - out.wav")
    assert_same_audio("in.wav", "out.wav")


@pytest.mark.parametrize("source", ["raw", "wav"])
@pytest.mark.parametrize("middle", [[], ["threshold", "--value", 0]], ids=["direct", "threshold"])
def test_live_input_comes_out_within_the_stated_delay(source, middle):
    """db4 at three levels lags by at most (8 - 1) (2^3 - 1) = 49 samples."""
    data = (noise(2048) * 30000).astype("<i2").tobytes()
    described = ["--from", "raw", "--sample-format", "s16"] if source == "raw" else []
    chain = [
        start("dwt", "-f", "db4", "-J", 3, "-m", "zero", *described, stdin=PIPE, stdout=PIPE,
              bufsize=0)]
    for command in filter(None, [middle, ["idwt", "--to", "raw"]]):
        chain.append(start(*command, stdin=chain[-1].stdout, stdout=PIPE, bufsize=0))
    if source == "wav":
        chain[0].stdin.write(Path(write_pcm("x.wav", 2, 1)).read_bytes()[:40] + b"\xff" * 4)
    sent, received = 0, b""
    for count in [50, 51, 512, 513, 519, 2000]:
        chain[0].stdin.write(data[2 * sent:2 * count])
        sent = count
        while len(received) // 2 < sent - 49:
            assert select.select([chain[-1].stdout], [], [], 60)[0]
            more = chain[-1].stdout.read(4096)
            assert more
            received += more
    chain[0].stdin.close()
    assert received + chain[-1].stdout.readall() == data[:2 * sent]
    assert [process.wait() for process in chain] == [0] * len(chain)


@pytest.mark.parametrize("mode", ["periodization", "zero"])
def test_a_damaged_stream_is_never_a_shorter_signal(mode):
    stream = run("dwt", "-m", mode, "--from", "raw", "--sample-format", "f64",
                 stdin=noise(200000).tobytes()).bytes
    frames = [frame for _, _, frame in frames_of(stream)]
    ends = np.cumsum([12, *map(len, frames)])
    damaged = [stream[:end] for end in [3, 11, *ends[:-1], *(ends[1:] - 1)]]
    damaged += [
        stream[:at] + bytes([stream[at] ^ 4]) + stream[at + 1:]
        for at in [*ends[:-1] + 5, *ends[1:] - 9]]
    for at in range(1, len(frames) - 1):
        if len(frames[at]) > 20 + 8 + 16 * 7:  # it holds coefficients
            damaged += [
                stream[:12] + b"".join(frames[:at] + frames[at:at + 1] * times + frames[at + 1:])
                for times in [0, 2]]
    for data in [*damaged, stream + stream]:
        assert "band stream is" in run("idwt", "-o", "y.npy", stdin=data, code=3).err
    assert os.listdir() == []


@pytest.mark.parametrize("kind", ["stream", "csv", "npz"])
def test_a_closed_pipe_ends_it_quietly(kind, monkeypatch):
    monkeypatch.setenv("TMPDIR", os.getcwd())
    process = start("dwt", write_pcm("in.wav", 400000), "--to", kind, stdout=PIPE, stderr=PIPE)
    process.stdout.read(10)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", -signal.SIGPIPE)
    assert os.listdir() == ["in.wav"]


def test_spooling_uses_tmpdir(monkeypatch):
    stream = run("dwt", write_pcm("in.wav")).bytes
    monkeypatch.setenv("TMPDIR", "nowhere")
    assert "nowhere (TMPDIR)" in run("idwt", stdin=stream, code=3).err


@pytest.mark.parametrize("command", ["dwt", "denoise"])
def test_progress_reaches_its_end_once(command):
    lines = run(command, write_pcm("in.wav"), "--progress").err.splitlines()
    assert [line for line in lines if "100% [#" in line] == lines[-1:] != []


@pytest.mark.footprint
@pytest.mark.parametrize("command", [
    "wavebank dwt in.wav -J max -o x.npz --force && wavebank idwt x.npz",
    "cat in.wav | wavebank dwt | wavebank idwt",
    "cat in.wav | wavebank ddwt -m zero -J max | wavebank idwt",
    "cat in.wav | wavebank dtcwt -m zero | wavebank idwt",
    "wavebank mra in.wav -J 1 | wavebank idwt"])
def test_memory_does_not_grow_with_the_signal(command):
    peaks = []
    for frames in [1 << 19, 1 << 23]:
        write_pcm("in.wav", frames)
        peaks.append(peak_mib(f"{command} | cmp - in.wav"))
    assert peaks[1] < 64 and peaks[1] < peaks[0] + 24
