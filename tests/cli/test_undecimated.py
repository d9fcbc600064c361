"""swt and swpt in the modes that do not wrap around."""
import numpy as np
import pytest
import pywt

from conftest import run
from support import MODES, assert_same_audio, load_bands, noise, save, shell, write_pcm

OPEN_MODES = [mode for mode in MODES if not mode.startswith("period")]


def bands_of(command, signal, *options):
    run(command, save("x.npy", signal), "-f", "db3", "-J", 3, *options, "-o", "x.npz", "--force")
    return load_bands("x.npz")


def overhang(name):
    return 5 * (2 ** int(name[1]) - 1)


@pytest.mark.parametrize("mode", OPEN_MODES)
@pytest.mark.parametrize("length", [8, 400])
def test_swt_is_that_of_pywavelets_on_the_extended_signal(mode, length):
    circular = pywt.swt(pywt.pad(noise(length), 80, mode), "db3", 3, trim_approx=True)
    for (name, band), whole in zip(bands_of("swt", noise(length), "-m", mode).items(), circular):
        first = 80 - 3 * (2 ** int(name[1]) - 1)
        np.testing.assert_allclose(band, whole[first:first + length + overhang(name)], 0, 1e-12)


def test_periodic_is_the_circle():
    run("swt", write_pcm("in.wav"), "-m", "periodic", "-o", "periodic.npz")
    run("swt", "in.wav", "-o", "default.npz")
    shell("cmp periodic.npz default.npz")


@pytest.mark.parametrize("mode", ["zero", "constant"])
def test_later_samples_change_only_the_overhang(mode):
    longer = bands_of("swt", noise(300), "-m", mode)
    for name, band in bands_of("swt", noise(300)[:20], "-m", mode).items():
        assert len(band) == 20 + overhang(name)
        np.testing.assert_array_equal(band[:20], longer[name][:20])


def test_swpt_splits_both_bands_of_pywavelets_again():
    run("swpt", save("x.npy", noise(256)), "-f", "db4", "-J", 2, "-o", "x.npz")
    (_, d1), = pywt.swt(noise(256), "db4", 1)
    expected = [*pywt.swt(noise(256), "db4", 2)[0], *pywt.swt(d1, "db4", 1, start_level=1)[0]]
    found = load_bands("x.npz")
    assert list(found) == ["aa", "ad", "da", "dd"]
    np.testing.assert_allclose(list(found.values()), expected, 0, 1e-14)


@pytest.mark.parametrize("form", ["b.npz", "b.mat", "b.csv", "b.wbs", "b/"])
@pytest.mark.parametrize("command", ["swt -m smooth", "swpt", "swpt -m symmetric",
                                     "mra --transform swt -m antireflect"])
def test_every_form_inverts(command, form):
    run(*command.split(), write_pcm("in.wav", 177), "-J", 3, "-o", form)
    run("idwt", form, "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")


def test_a_short_signal_is_mirrored_many_times_over():
    for mode in "antisymmetric", "antireflect":
        run("swt", save("x.npy", noise(2)), "-m", mode, "-f", "haar", "-J", 16, "--verify")
