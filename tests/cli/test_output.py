"""Output that cannot hurt: whatever goes wrong, what was there stays and nothing is left over."""
import json
import os
import pty
import resource
import signal
import stat
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from conftest import run
from support import noise, save, shell, start, tree, write_pcm

OUTPUTS = ["out.npz", "out.csv", "out.wbs", "out/"]


def everything():
    return tree(), sorted(Path().rglob("*"))


@pytest.mark.parametrize("output", OUTPUTS)
def test_existing_output_needs_force(output):
    run("dwt", write_pcm("in.wav"), "-J", 3, "-o", output)
    before = everything()
    assert "--force" in run("dwt", "in.wav", "-J", 2, "-o", output, code=3).err
    assert everything() == before
    run("dwt", "in.wav", "-J", 2, "-o", output, "--force")
    assert json.loads(run("info", "--json", output).out)["levels"] == 2
    run("dwt", "in.wav", "-J", 3, "-o", output, "--force")
    assert everything() == before  # and so the same input gives the same bytes


def test_force_replaces_only_what_wavebank_wrote():
    run("dwt", write_pcm("in.wav"), "-J", 2, "-o", "out/")
    for mine in ["notes.txt", "d1.csv", "d3.wav"]:
        Path("out", mine).write_text("mine")
    before = everything()
    assert "d3.wav: exists" in run("dwt", "in.wav", "-J", 3, "-o", "out/", "--force", code=3).err
    assert everything() == before
    run("dwt", "in.wav", "-J", 1, "-o", "out", "--force")
    assert sorted(os.listdir("out")) == [
        "a1.wav", "d1.csv", "d1.wav", "d3.wav", "meta.json", "notes.txt"]


def test_an_input_is_never_overwritten():
    write_pcm("in.wav")
    os.symlink("in.wav", "soft.npz")
    os.link("in.wav", "hard.npz")
    run("filters", "show", "db2", "-o", "bank.json")
    run("dwt", "in.wav", "-o", "bands/")
    before = everything()
    for output in ["in.wav", "./soft.npz", "hard.npz", "bank.json"]:
        assert "is an input" in run("dwt", "in.wav", "-f", "bank.json", "--to", "npz", "-o", output,
                                    "--force", code=3).err
    assert "is an input" in run("idwt", "bands", "-o", "bands/d1.wav", "--force", code=3).err
    assert "is an input" in run("dwt", "bands/d1.wav", "-o", "bands/", "--force", code=3).err
    assert b"is an input" in shell("wavebank dwt -o hard.npz --force < in.wav", code=3).stderr
    assert b"is an input" in shell("wavebank dwt in.wav >> in.wav", code=3).stderr
    assert everything() == before


def test_replacing_keeps_links_and_permissions():
    Path("real.npz").touch(0o640)
    os.symlink("real.npz", "link.npz")
    run("dwt", write_pcm("in.wav"), "-o", "link.npz", "--force")
    assert Path("link.npz").is_symlink() and "d1" in np.load("real.npz")
    assert stat.S_IMODE(os.stat("real.npz").st_mode) == 0o640


def test_devices_and_fifos_are_written_in_place():
    expected = run("dwt", write_pcm("in.wav"), "--to", "npz").bytes
    os.mkfifo("fifo.npz")
    assert shell("wavebank dwt in.wav -o fifo.npz & cat fifo.npz; wait $!").stdout == expected
    assert Path("fifo.npz").is_fifo()
    run("dwt", "in.wav", "-o", "/dev/null")
    assert "no space left" in run("dwt", "in.wav", "-o", "/dev/full", code=3).err


@pytest.mark.parametrize("command, source, output", [
    *[("dwt", "in.wav", output) for output in OUTPUTS],
    *[("idwt", "in.npz", output) for output in ["out.wav", "out.flac", "out.aiff", "out.npy"]]])
def test_a_failed_write_leaves_earlier_output_whole(command, source, output):
    run("dwt", write_pcm("in.wav", 50000), "-o", "in.npz")
    run(command, source, "-o", output)
    before = everything()
    result = run(command, source, "-o", output, "--force", code=3,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000)))
    assert "cannot write" in result.err
    assert everything() == before


def writes_a_file(process):
    """Whether it has opened something in this folder, with or without a name."""
    try:
        return any(os.readlink(link).startswith(os.getcwd()) and "in.raw" not in os.readlink(link)
                   for link in Path(f"/proc/{process.pid}/fd").iterdir())
    except FileNotFoundError:
        return False


@pytest.mark.parametrize("output", ["out.npz", "out.wbs", "out/"])
@pytest.mark.parametrize("earlier", [False, True])
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_nothing_partial(output, earlier, ending):
    if earlier:
        run("dwt", write_pcm("in.wav"), "-o", output)
    with open("in.raw", "wb") as silence:
        silence.truncate(1 << 32)
    arguments = ["dwt", "--from", "raw", "--sample-format", "u8", "-o", output, "--force"]
    names, files = sorted(Path().rglob("*")), tree(output)
    process = start(*arguments, "in.raw",
                    preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    while not writes_a_file(process):
        assert process.poll() is None
        time.sleep(0.002)
    process.send_signal(ending)
    assert process.wait() == -ending
    assert Path(output).exists() == earlier and tree(output) == files
    run("info", output, code=0 if earlier else 3)
    if ending == signal.SIGKILL:  # the next run clears what this one could not
        run(*arguments, stdin=bytes(100))
        assert not list(Path().rglob(".*"))
    else:
        assert sorted(Path().rglob("*")) == names


def test_overflow_is_an_error():
    assert "overflows f64" in run("dwt", save("x.npy", np.full(64, 1.5e308)), "-o", "x.npz",
                                  code=3).err
    assert "overflows f32" in run("dwt", save("x.npy", np.full(64, 1e300)), "--precision", "f32",
                                  "-o", "x.npz", code=3).err
    assert os.listdir() == ["x.npy"]
    assert "overflows f32" in run("idwt", "--sample-format", "f32", stdin=run("dwt", "x.npy").bytes,
                                  code=3).err


@pytest.mark.parametrize("output", [*OUTPUTS, "-"])
def test_verify_names_the_sample_and_keeps_nothing(output):
    Path("half.json").write_text('{"analysis": [[0.5, 0.5], [-0.5, 0.5]]}')
    save("x.npy", [[0, 0], [0, 0], [0, 8], [0, 0]])
    result = run("dwt", "x.npy", "-f", "half.json", "-J", 1, "--verify", "-o", output, code=1)
    assert "does not reconstruct" in result.err
    assert "channel ch2, sample 2 was 8 and returns as 4" in result.err
    assert sorted(os.listdir()) == ["half.json", "x.npy"] and result.bytes == b""


def test_verify_passes_a_pipe_through():
    data = Path(save("x.npy", noise(999))).read_bytes()
    assert run("dwt", "--verify", stdin=data).bytes == run("dwt", "x.npy").bytes


def test_a_terminal_gets_no_binary_and_is_not_waited_for():
    _, terminal = pty.openpty()
    for arguments, streams, words in [(["dwt",
                                        write_pcm("in.wav")], {"stdout": terminal}, b"--to csv"),
                                      (["idwt"], {"stdin": terminal}, b"name a file")]:
        process = start(*arguments, stderr=subprocess.PIPE, **streams)
        assert words in process.communicate(timeout=60)[1] and process.returncode == 2


@pytest.mark.parametrize("path, redirection", [("/dev/stdout", ">"), ("/dev/stderr", "2>"),
                                               ("/dev/fd/7", "7>"), ("link", ">")])
def test_a_descriptor_keeps_its_place_among_what_the_shell_writes(path, redirection):
    os.symlink("/dev/stdout", "link")
    run("dwt", write_pcm("in.wav"), "-o", "in.npz")
    for command, expected in [
            ("idwt in.npz --to wav -o", Path("in.wav").read_bytes()),
            ("dwt in.wav --out-dir out --force --report",
             b'{"input":"in.wav","output":"out/in.npz","status":"ok","error":null}\n')]:
        echo = f"printf %s >&{redirection[:-1] or 1}"
        shell(f"({echo} head; wavebank {command} {path}; {echo} tail) {redirection} f")
        assert Path("f").read_bytes() == b"head" + expected + b"tail"


@pytest.mark.parametrize("output, files", [("out.npz", 1), ("out/", 3)])
def test_new_data_is_on_the_disk_before_it_replaces_the_old(output, files):
    write_pcm("in.wav")
    trace = f"strace -fo calls -e trace=fsync,/rename wavebank dwt in.wav -J 1 -o {output} --force"
    shell(trace)
    assert "fsync" not in Path("calls").read_text()
    shell(trace)
    assert Path("calls").read_text().split("rename")[0].count("fsync") == files


@pytest.mark.leaks
def test_replacing_a_folder_keeps_the_permissions_of_its_files():
    run("dwt", write_pcm("in.wav"), "-J", 1, "-o", "out/")
    modes = {"a1.wav": 0o600, "d1.wav": 0o664, "meta.json": 0o440}
    for name, mode in modes.items():
        Path("out", name).chmod(mode)
    run("dwt", "in.wav", "-J", 1, "-o", "out/", "--force", "--verify")
    assert {path.name: stat.S_IMODE(path.stat().st_mode) for path in Path("out").iterdir()} == modes
