"""The same numbers as PyWavelets."""
import numpy as np
import pytest
import pywt

from conftest import run
from support import MODES, load_bands, load_meta, noise, save

pytestmark = pytest.mark.filterwarnings("ignore:Level value")


def assert_close(found, expected):
    """Within 1e-13 of the largest coefficient."""
    assert [band.shape for band in found] == [band.shape for band in expected]
    found, expected = np.concatenate(found), np.concatenate(expected)
    assert np.abs(found - expected).max() <= 1e-13 * np.abs(expected).max()


def transform(command, signal, *options):
    run(command, save("x.npy", signal), "-o", "x.npz", "--force", *options)
    return load_bands("x.npz")


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["haar", "db2", "db4", "db10", "coif2", "bior2.2"])
def test_dwt_equals_wavedec(name, mode):
    # PyWavelets refuses to reflect one sample, which haar would come down to.
    lengths = [9, 13, 64, 151, 1000, 40001] if name == "haar" else [2, 3, 5, 8, 151, 1000, 40001]
    for length in lengths:
        signal = noise(length, seed=length)
        found = transform("dwt", signal, "-f", name, "-m", mode, "-J", 3)
        assert_close(list(found.values()), pywt.wavedec(signal, name, mode, 3))


def test_channels_are_independent():
    signal = noise(999, 3)
    found = transform("dwt", signal, "-f", "db3", "-m", "reflect", "-J", 4)
    assert_close(list(found.values()), pywt.wavedec(signal, "db3", "reflect", 4, axis=0))


@pytest.mark.parametrize("mode", MODES)
def test_idwt_equals_waverec_on_edited_bands(mode):
    bands = [noise(len(band), seed=len(band)) for band in pywt.wavedec(noise(301), "db4", mode, 2)]
    np.savez("edited.npz", **dict(zip(["a2", "d2", "d1"], bands)))
    run("idwt", "edited.npz", "-f", "db4", "-m", mode, "--length", 301, "-o", "y.npy")
    assert_close([np.load("y.npy")], [pywt.waverec(bands, "db4", mode)[:301]])


@pytest.mark.parametrize("name", ["haar", "db4", "bior2.2"])
@pytest.mark.parametrize("length, levels", [(16, 4), (96, 5), (40960, 5)])
def test_swt_equals_swt(name, length, levels):
    signal = noise(length)
    found = transform("swt", signal, "-f", name, "-J", levels)
    assert_close(list(found.values()), pywt.swt(signal, name, levels, trim_approx=True))


@pytest.mark.parametrize("mode", MODES)
def test_wpt_equals_wavelet_packet(mode):
    signal = noise(777)
    found = transform("wpt", signal, "-f", "db3", "-m", mode, "-J", 4, "--rate", 3200)
    packet = pywt.WaveletPacket(signal, "db3", mode, 4)
    assert list(found) == [node.path for node in packet.get_level(4, "natural")]
    assert_close(list(found.values()), [packet[path].data for path in found])
    ranges = {
        band["name"]: (band["low_hz"], band["high_hz"])
        for band in load_meta("x.npz")["bands"]}
    for place, node in enumerate(packet.get_level(4, "freq")):
        assert ranges[node.path] == (100 * place, 100 * place + 100)


def test_mra_is_each_band_inverted_alone():
    signal = np.arange(255.0)
    parts = list(transform("mra", signal, "-f", "db4", "-m", "symmetric", "-J", 5).values())
    bands = pywt.wavedec(signal, "db4", "symmetric", 5)
    alone = [pywt.waverec([band * (b == kept) for b, band in enumerate(bands)], "db4", "symmetric")
             for kept in range(6)]
    assert_close(parts, [part[:255] for part in alone])
    assert_close([sum(parts)], [signal])
