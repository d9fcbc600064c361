"""Wrong usage gets one line that says what to do, and exit code 2."""
import os

import pytest

from conftest import run
from support import SPEECH


@pytest.mark.parametrize("arguments, words", [
    ("dtw", "did you mean 'dwt'"), ("filters lst", "did you mean 'filters list'"),
    ("-f db4 dwt", "command comes first"), ("dwt --levls 3", "did you mean '--levels'"),
    ("dwt -m symetric", "did you mean 'symmetric'"), ("dwt -f db44", "did you mean"),
    ("dwt -J 0", "1 or more"), ("dwt -J -1", "1 or more"), ("dwt -J 2.5", "whole number"),
    ("dwt -J 33", "limit of 32"), ("swt -J 21", "limit of 20"), ("wpt -J 13", "limit of 12"),
    ("dwt --channels 16385", "limit of 16384"), ("dwt --rate nan", "not a number"),
    ("dwt --rate 0", "above 0"), ("dwt -o --force", "needs a value"), ("dwt -J 2 -J 3", "twice"),
    ("dwt -o -q", "needs a value"), ("idwt --from npy", "unknown"),
    ("dwt -f filters1", "use ddwt"), ("ddwt -f db4", "use dwt"), ("dwt -f dualtree", "dtcwt"),
    ("dtcwt -f db4", "dual-tree"), ("swpt -J 11", "limit of 10"), ("dwt -o x.mp3", ".npz"),
    ("idwt -o x.mp3", ".wav"), ("dwt --to wav", "FOLDER/"), ("dwt other.wav", "--out-dir"),
    ("dwt --shard 1/2", "--out-dir"), ("dwt --out-dir o --shard 0/2", "from 1 to N"),
    ("dwt --out-dir o --shard 3/2", "from 1 to N"), ("dwt --out-dir o -o x.npz", "leave it out")])
def test_wrong_usage(arguments, words):
    result = run(*arguments.split(), SPEECH, code=2)
    assert words in result.err and result.err.count("\n") == 1
    assert result.out == "" and os.listdir() == []


def test_a_leading_zero_is_not_octal():
    assert "10 levels" in run("info", stdin=run("dwt", SPEECH, "-J", "010").bytes).out


def test_names_after_two_dashes_are_files():
    os.symlink(SPEECH, "-J")
    assert run("dwt", "--", "-J").bytes == run("dwt", SPEECH).bytes


def test_a_missing_input_is_named_in_one_line():
    assert run("dwt", "no\nsuch.wav", code=3).err == (
        "wavebank: no\\x0Asuch.wav: cannot open: no such file or directory; check the path\n")


def test_quiet_drops_warnings():
    assert "warning" in run("dwt", SPEECH, "-J", 20).err
    assert run("dwt", SPEECH, "-J", 20, "-q").err == ""


def test_a_piped_filter_is_not_passed_over_in_silence():
    assert "add -" in run("verify-pr", stdin=b'{"scaling": [1, 2]}').err
    assert run("verify-pr").err == ""
