"""The default of denoise against scikit-image, and its rules against their textbook forms."""
import numpy as np
import pytest
import pywt
from scipy.signal import resample_poly
from skimage.restoration import denoise_wavelet

from denoise_support import denoised, snr_db
from support import SPEECH, samples

CLASSICS = ("Blocks", "Bumps", "HeaviSine", "Doppler")


def with_noise(clean, input_snr_db):
    sigma = np.std(clean) * 10 ** (-input_snr_db / 20)
    return clean + np.random.default_rng(0).normal(0, sigma, len(clean))


def speech():
    return samples(SPEECH)[:, 0]


def by_scikit_image(noisy):
    return denoise_wavelet(noisy, method="BayesShrink", wavelet="sym8", wavelet_levels=6,
                           rescale_sigma=True)


def lead_db(clean, input_snr_db, *options):
    noisy = with_noise(clean, input_snr_db)
    return snr_db(clean, denoised(noisy, *options)) - snr_db(clean, by_scikit_image(noisy))


@pytest.mark.parametrize("options", [(), ("--transform", "swt")])
def test_leads_on_the_classic_signals(options):
    leads = [lead_db(pywt.data.demo_signal(name, 4096), level, *options)
             for name in CLASSICS for level in (5, 15)]
    assert min(leads) > 0
    assert np.mean(leads) >= 2.2


@pytest.mark.parametrize("level", [5, 15])
def test_leads_on_other_signals(level):
    others = [pywt.data.demo_signal(name, 2048)
              for name in ("Ramp", "Piece-Polynomial", "LinChirp", "HiSine", "WernerSorrows")]
    for clean in [speech(), pywt.data.ecg().astype(float), *others]:
        assert lead_db(clean, level) > 0


@pytest.mark.parametrize("decimation", [1, 2])
def test_spares_clean_speech_even_without_its_pauses(decimation):
    clean = resample_poly(speech(), 1, decimation)
    frames = clean[:len(clean) // 256 * 256].reshape(-1, 256)
    unbroken = frames[frames.std(axis=1) > 0.1 * clean.std()].ravel()
    assert snr_db(clean, denoised(clean)) >= 30
    assert snr_db(unbroken, denoised(unbroken)) >= 30


def universal(band, sigma, length):
    return sigma * np.sqrt(2 * np.log(length))


def bayes(band, sigma, length):
    return sigma ** 2 / np.sqrt(max(np.mean(band ** 2) - sigma ** 2, 1e-300))


def sure(band, sigma, length):
    z, n = np.abs(band) / sigma, len(band)
    highest = np.sqrt(2 * np.log(n))
    if np.mean(z ** 2) - 1 <= np.log2(n) ** 1.5 / np.sqrt(n):
        return sigma * highest
    return sigma * min([0, *z[z <= highest]],
                       key=lambda t: np.sum(np.minimum(z, t) ** 2) - 2 * np.sum(z <= t))


def textbook(noisy, rule, shrink, sigma_of):
    """Four levels of db4 on the signal and its mirror image."""
    mirrored = np.concatenate([noisy, noisy[::-1]])
    approximation, *details = pywt.wavedec(mirrored, "db4", "periodization", 4)
    own = [band[:len(band) // 2] for band in details]
    shrunk = [pywt.threshold(band, rule(half, sigma_of(half, own[-1]), len(noisy)), shrink)
              for band, half in zip(details, own)]
    return pywt.waverec([approximation, *shrunk], "db4", "periodization")[:len(noisy)]


def by_median(band):
    return np.median(np.abs(band)) / 0.67449


DB4 = ("--transform", "dwt", "-f", "db4", "-J", 4)


@pytest.mark.parametrize("shrink", ["soft", "hard", "garrote"])
def test_a_known_sigma_gives_the_textbook_result_across_chunks(shrink):
    noisy = with_noise(pywt.data.demo_signal("Doppler", 50_000), 10)
    result = denoised(noisy, *DB4, "--rule", "universal", "--shrink", shrink, "--sigma", 0.025,
                      "--strength", 2)
    np.testing.assert_allclose(result, textbook(noisy, universal, shrink, lambda *_: 0.05),
                               rtol=0, atol=1e-13)


@pytest.mark.parametrize("rule", [universal, sure, bayes])
@pytest.mark.parametrize("per_level", [False, True])
def test_rules_are_those_of_the_textbook(rule, per_level):
    clean = speech()[16384:24576]
    noisy = with_noise(clean, 10)
    expected = textbook(noisy, rule, "soft",
                        lambda band, finest: by_median(band if per_level else finest))
    result = denoised(noisy, *DB4, "--rule", rule.__name__, "--shrink", "soft",
                      *["--per-level"] * per_level)
    # A histogram's bins are 0.4% wide, and the least risk of sure lies in a flat valley.
    tolerance = 0.05 if rule is sure else 0.005
    assert np.std(result - expected) < tolerance * np.std(noisy - expected)
