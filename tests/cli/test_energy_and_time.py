"""How much of a signal each band holds, and when each coefficient happens."""
import json

import numpy as np
import pytest
import pywt
import soundfile

from conftest import run
from support import noise, save

LOW, HIGH = 0.2, 0.8  # the shares of two tones of amplitudes 1 and 2


def two_tones(length=4096):
    n = np.arange(length)
    return np.sin(2 * np.pi * n / 128) + 2 * np.sin(2 * np.pi * 3 * n / 8)


def shares(*transform, info=()):
    found = json.loads(run("info", "--json", *info, stdin=run(*transform).bytes).out)
    return {band["name"]: band["energy"] for band in found["bands"]}


def save_bank(analysis, synthesis):
    with open("bank.json", "w") as file:
        json.dump({"analysis": analysis, "synthesis": synthesis}, file)
    return "bank.json"


@pytest.mark.parametrize("transform", [
    "dwt -f db4", "swt -f db4", "dwt -f db4 -m symmetric", "dwt -f db10 -m reflect", "ddwt",
    "swt -f filters2", "dtcwt", "wpt -f db8", "mra -f db4", "mra --transform swt -f db10"])
def test_two_tones_share_the_energy_as_their_squared_amplitudes(transform):
    found = shares(*transform.split(), "-J", 4, save("x.npy", two_tones()))
    low = sum(share for name, share in found.items() if name.startswith(("a4", "aaaa")))
    assert low == pytest.approx(LOW, abs=0.01)
    assert sum(found.values()) - low == pytest.approx(HIGH, abs=0.01)


def test_undecimated_shares_are_those_of_the_normalised_transform_of_pywavelets():
    x = noise(512)
    energies = np.sum(np.square(pywt.swt(x, "db4", 4, trim_approx=True, norm=True)), axis=1)
    found = shares("swt", "-f", "db4", "-J", 4, save("x.npy", x))
    np.testing.assert_allclose(list(found.values()), energies / np.sum(x ** 2), rtol=1e-12)


def test_shares_do_not_depend_on_which_side_of_a_bank_has_the_gain():
    save("x.npy", two_tones())
    bank = save_bank([[0.5, 0.5], [-1, 1]], [[1, 1], [0.5, -0.5]])
    assert shares("dwt", "-f", bank, "x.npy") == pytest.approx(shares("dwt", "-f", "haar", "x.npy"))


def test_coefficients_that_overhang_the_ends_do_not_count():
    # Of a4's 33 coefficients, 17 stand outside these 256 samples.
    found = shares("dwt", "-f", "db10", "-J", 4, "-m", "periodic", save("x.npy", two_tones(256)))
    assert found["a4"] == pytest.approx(LOW, abs=0.01)


def test_columns_choose_the_channels_whose_energy_counts():
    n = np.arange(1024)
    save("x.npy", np.c_[np.ones(1024), (-1.0) ** n])
    assert shares("dwt", "x.npy", "-f", "haar", info=["--columns", "ch2"])["d1"] == pytest.approx(1)
    assert shares("dwt", "x.npy", "-f", "haar", info=["--columns", "1"])["a6"] == pytest.approx(1)
    assert "no column" in run("info", "--columns", "3", stdin=run("dwt", "x.npy").bytes, code=3).err


@pytest.mark.parametrize("transform", [
    "dwt -f db10", "dwt -f db4 -m zero", "swt -f db10", "wpt -f db4", "ddwt -m symmetric",
    "dtcwt", "dwt -f bior3.5"])
def test_a_click_is_placed_where_it_happened(transform):
    # One click in each channel, in every phase of the decimation. Their squared coefficients then
    # sample the whole of a band's equivalent filter.
    clicks = np.zeros((2048, 16))
    clicks[1000 + np.arange(16), np.arange(16)] = 1
    table = run(*transform.split(), "-J", 4, save("x.npy", clicks), "--to", "csv").out
    rows = [line.split(",") for line in table.splitlines() if line[0] != "#"][1:]
    for band in {row[0] for row in rows}:
        numbers = np.array([row[2:] for row in rows if row[0] == band], dtype=float)
        delays = numbers[:, :1] - (1000 + np.arange(16))
        assert abs(np.average(delays, weights=numbers[:, 1:] ** 2)) < 1e-9, band


def test_info_prints_no_control_characters_and_names_each_of_several_files():
    with soundfile.SoundFile("a\n.wav", "w", 8000, 1) as audio:
        audio.title = "\x1b[2J"
        audio.write(noise(10))
    with open("b.csv", "w") as table:
        table.write("volts\x7f\n1\n5\n2\n")
    text = run("info", "a\n.wav", "b.csv").out
    assert "a\\x0A.wav" in text and "\\x1B[2J" in text and "volts\\x7F" in text
    lines = run("info", "--json", "a\n.wav", "b.csv").out.splitlines()
    assert [json.loads(line)["file"] for line in lines] == ["a\n.wav", "b.csv"]
