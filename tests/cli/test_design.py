"""filters design and filters complete, and the double-density dual tree."""
import io
import json

import numpy as np
import pytest
import pywt
from conftest import run
from filter_files import all_taps, save, show, verdicts
from scipy.optimize import linprog
from support import load_bands


def design(*arguments):
    return json.loads(run("filters", "design", *arguments).out)


def columns(*filters, spelling="%.17g"):
    rows = range(max(map(len, filters)))
    return "".join("\t".join(spelling % taps[m] if m < len(taps) else "" for taps in filters) + "\n"
                   for m in rows).encode()


def complete(text, *options, code=0):
    return run("filters", "complete", "-", *options, stdin=text, code=code)


def reconstruction_error(bank):
    """The error bound of one level, from the definition."""
    signs = (-1.0) ** np.arange(len(bank["analysis"][0]))
    pairs = list(zip(np.longdouble(bank["analysis"]), np.longdouble(bank["synthesis"])))
    distortion, alias = (sum(np.convolve(h * s, g) for h, g in pairs) / 2 for s in (1, signs))
    distortion[len(signs) - 1] -= 1
    return np.abs(distortion).sum() + np.abs(alias).sum()


def attenuation_db(taps, edge):
    def peak(start):
        return np.abs(np.polyval(taps, np.exp(2j * np.pi * np.linspace(start, 0.5, 20000)))).max()

    return 20 * np.log10(peak(0) / peak(edge))


@pytest.mark.parametrize("name", ["db1", "db2", "db17", "db38", "sym4", "sym9", "sym20"])
def test_daubechies_filters_are_those_of_pywavelets_and_of_the_catalogue(name):
    phase = "minimum" if name.startswith("db") else "least-asymmetric"
    bank = design("daubechies", "--moments", name.lstrip("dbsym"), "--phase", phase)
    assert np.abs(all_taps(bank) - pywt.Wavelet(name).filter_bank).max() < 1e-9
    assert np.array_equal(all_taps(bank), all_taps(show(name)))


def test_db100_is_exact_down_to_its_least_tap():
    bank = design("daubechies", "--moments", 100)
    assert reconstruction_error(bank) < 1e-15
    scaling = bank["synthesis"][0]
    # The end taps multiply to the outermost tap of the maximally flat halfband filter.
    outermost = -np.prod(np.arange(100, 199) / np.arange(1, 100)) / 2.0 ** 397
    assert scaling[0] * scaling[-1] == pytest.approx(outermost, rel=1e-13, abs=0)
    assert verdicts(save("db100.json", bank))[0]["vanishing_moments"] == [100]


@pytest.mark.parametrize("taps, edge, moments, decibels", [
    (32, 0.275, 4, 25.354), (16, 0.3293385, 0, 39.988), (128, 0.275, 8, 93.940)])
def test_the_best_stopband_has_its_published_attenuation(taps, edge, moments, decibels):
    bank = design("stopband", "--taps", taps, "--edge", edge, "--moments", moments)
    assert reconstruction_error(bank) < 2e-15
    assert attenuation_db(bank["synthesis"][0], edge) == pytest.approx(decibels, abs=1e-3)
    [found] = verdicts(save("best.json", bank))
    assert found["stopband_attenuation_db"] == pytest.approx(decibels, abs=1e-3)
    assert found["stopband_edge"] == pytest.approx(edge, abs=1e-6)
    assert found["vanishing_moments"] == [moments]


@pytest.mark.parametrize("taps, moments", [(10, 0), (12, 0), (12, 1), (14, 2)])
def test_linear_programming_finds_no_better_stopband(taps, moments):
    """The power is 1 + 2 sum r_k cos(k w) over odd k, and lies between 0 and the last unknown."""
    lags = np.arange(1, taps, 2)
    cosines = 2 * np.cos(np.outer(np.linspace(0.62 * np.pi, np.pi, 600), lags))
    ones = np.ones((len(cosines), 1))
    flat = np.c_[2.0 * lags ** (2 * np.arange(moments + 1)[:, None]), np.zeros(moments + 1)]
    rising = (-1) ** moments * flat[-1]  # from its zero at pi, more finely than the grid can tell
    best = linprog([0] * len(lags) + [1],
                   np.block([[cosines, -ones], [-cosines, 0 * ones], [rising]]),
                   np.r_[-ones[:, 0], ones[:, 0], moments == 0], flat[:-1],
                   np.arange(moments) == 0, bounds=(None, None))
    scaling = design("stopband", "--taps", taps, "--edge", 0.31, "--moments", moments)["synthesis"]
    assert attenuation_db(scaling[0], 0.31) == pytest.approx(10 * np.log10(2 / best.fun), abs=0.01)


def test_double_density_4_2_is_the_published_filters1():
    bank = design("double-density", "--zeros", "4,2")
    assert np.abs(all_taps(bank) - all_taps(show("filters1"))).max() < 1e-15
    assert run(*bank["source"].split()[1:]).out == run("filters", "show", save("f", bank)).out


@pytest.mark.parametrize("zeros, moments", [(2, 1), (7, 4), (32, 1), (31, 16), (32, 31)])
def test_double_density_frames_are_tight_and_have_their_moments(zeros, moments):
    bank = design("double-density", "--zeros", f"{zeros},{moments}")
    assert reconstruction_error(bank) < 2e-15
    assert verdicts(save("frame.json", bank))[0]["vanishing_moments"] == [moments, moments]


@pytest.mark.parametrize("words, advice", [
    ("daubechies --moments 101", "1 to 100"), ("daubechies --moments 0", "1 to 100"),
    ("daubechies", "1 to 100"), ("stopband --taps 31 --edge 0.3", "even number from 2 to 128"),
    ("stopband --taps 32 --edge 0.25", "above 0.25 and below 0.5"),
    ("stopband --taps 8 --edge 0.3 --moments 5", "0 to 4"),
    ("double-density --zeros 3,3", "1 <= K1 < K0 <= 32"), ("daubechis", "'daubechies'")])
def test_a_parameter_out_of_range_is_refused_with_the_range(words, advice):
    assert advice in run("filters", "design", *words.split(), code=2).err


@pytest.mark.parametrize("name", ["db3", "coif2", "bior1.5", "bior3.1", "bior4.4", "rbio2.8"])
def test_two_lowpasses_complete_to_the_bank_of_pywavelets(name):
    wavelet = pywt.Wavelet(name)
    text = columns(np.trim_zeros(wavelet.dec_lo), 3 * np.array(np.trim_zeros(wavelet.rec_lo)))
    assert np.abs(all_taps(json.loads(complete(text).out)) - wavelet.filter_bank).max() < 1e-11


def test_one_rounded_lowpass_at_any_scale_completes_to_an_exact_bank():
    result = complete(columns(np.divide(pywt.Wavelet("db4").rec_lo, np.sqrt(2)), spelling="%.6f"))
    assert np.abs(all_taps(json.loads(result.out)) - all_taps(show("db4"))).max() < 1e-14
    assert "multiplied by 1.414213562" in result.err and "moved by at most" in result.err


@pytest.mark.parametrize("lowpass", [[1, 4, 6, 4, 1], np.divide([-1, 0, 9, 16, 9, 0, -1], 32)])
def test_a_lowpass_completes_to_a_tight_frame(lowpass):
    bank = json.loads(complete(columns(lowpass), "--channels", 3).out)
    assert reconstruction_error(bank) < 2e-15
    assert bank["analysis"][0][1:] == pytest.approx(np.multiply(lowpass, 2 ** .5 / sum(lowpass)))
    assert np.abs(np.sum(bank["analysis"][1:], axis=1)).max() < 1e-15


@pytest.mark.parametrize("filters, channels, fault", [
    ([[1, 2, 1]], 2, "autocorrelation at lag 2 is off by 0.17"),
    ([[1, 2, 1], [1, 2, 1]], 2, "add up to 0.33 of tap 2"),
    ([[-1, 2, 6, 2, -1]], 3, "does by 2 at f = 0.25"),
    ([[1, 1]], 3, "nothing for a third channel"), ([[1, -1]], 2, "no lowpass")])
def test_what_cannot_be_completed_says_which_condition_fails(filters, channels, fault):
    result = complete(columns(*filters), "--channels", channels, code=1)
    assert fault in result.err and result.out == ""


def test_a_response_in_decibels():
    text = run("impulse-wavelet", "-f", "haar", "--response", "--db").out
    frequency, lowpass, highpass = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1).T
    assert lowpass[:-1] == pytest.approx(20 * np.log10(2 ** .5 * np.cos(np.pi * frequency[:-1])))
    assert highpass[0] == -320
    picture = run("impulse-wavelet", "-f", "doubledual", "--response", "--db", "--to", "svg").out
    assert "Magnitude (dB)" in picture


@pytest.mark.parametrize("band", ["d2_1", "d2_2", "d4_1", "d4_2"])
def test_the_wavelets_of_doubledual16_have_almost_no_negative_frequencies(band):
    def part(tree):
        run("impulse-wavelet", "-f", "doubledual16", "--length", 1024, "--band", f"{band}_{tree}",
            "-o", f"{tree}.npy")
        return np.load(f"{tree}.npy")

    power = np.abs(np.fft.fft(part("re") + 1j * part("im"))) ** 2
    assert power[513:].sum() < 2e-4 * power.sum()


@pytest.mark.parametrize("name, length, mode", [
    ("doubledual", 1, "periodization"), ("doubledual", 64, "zero"),
    ("doubledual16", 37, "periodization"), ("doubledual16", 1001, "symmetric")])
def test_the_double_density_dual_tree_reconstructs_any_length(name, length, mode):
    signal = np.cos(np.arange(length) ** 2.0)
    np.save("x.npy", signal)
    run("dtcwt", "x.npy", "-f", name, "-J", 3, "-m", mode, "-o", "b.npz")
    assert list(load_bands("b.npz"))[-4:] == ["d1_1_re", "d1_1_im", "d1_2_re", "d1_2_im"]
    run("idwt", "b.npz", "-o", "back.npy")
    assert np.abs(np.load("back.npy") - signal).max() < 1e-14


def test_a_pair_of_the_double_density_dual_tree_is_chosen_by_its_name():
    np.save("x.npy", np.cos(np.arange(64) ** 2.0))
    run("dtcwt", "x.npy", "-f", "doubledual", "-J", 1, "-o", "b.npz")
    run("threshold", "b.npz", "--keep", "d1_2", "-o", "kept.npz")
    kept = [name for name, band in load_bands("kept.npz").items() if band.any()]
    assert kept == ["d1_2_re", "d1_2_im"]
