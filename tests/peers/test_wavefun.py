"""impulse-wavelet against PyWavelets and NumPy."""
import io

import numpy as np
import pytest
import pywt

from conftest import run


def columns(*arguments):
    text = run("impulse-wavelet", *arguments).out
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2).T


@pytest.mark.parametrize("levels", [1, 3, 8])
@pytest.mark.parametrize("name", ["haar", "db2", "db4", "db20", "sym8", "coif3"])
def test_orthogonal_functions_equal_wavefun(name, levels):
    phi, psi, t = pywt.Wavelet(name).wavefun(levels)
    # PyWavelets' symlets are only this exact.
    tolerance = 1e-10 if name.startswith("sym") else 1e-13
    np.testing.assert_allclose(columns("-f", name, "-J", levels), [t, phi, psi], 0, tolerance)


@pytest.mark.parametrize("name", ["bior1.3", "bior2.2", "bior3.5", "bior5.5", "rbio2.4"])
def test_biorthogonal_functions_equal_wavefun(name):
    wavelet = pywt.Wavelet(name)
    phi_d, psi_d, phi_r, psi_r, t = wavelet.wavefun(5)
    # wavefun lacks the last row, and turns these wavelets over against its own transform.
    sign = 1 if wavelet.vanishing_moments_psi % 4 == 1 else -1
    for side, phi, psi in [("analysis", phi_d, psi_d), ("synthesis", phi_r, psi_r)]:
        found = columns("-f", name, "-J", 5, "--side", side)
        np.testing.assert_allclose(found[:, :-1], [t, phi, sign * psi], 0, 1e-10)


@pytest.mark.parametrize("mode", ["periodization", "symmetric", "zero"])
@pytest.mark.parametrize("band, index", [(0, 0), (1, 3), (3, 30)])
def test_one_coefficient_equals_waverec(mode, band, index):
    bands = pywt.wavedec(np.zeros(61), "db3", mode, 3)
    bands[band][index] = 1
    found = columns("-f", "db3", "-J", 3, "-m", mode, "--length", 61,
                    "--band", ["a3", "d3", "d2", "d1"][band], "--index", index)
    np.testing.assert_allclose(found[0], pywt.waverec(bands, "db3", mode)[:61], 0, 1e-14)


def test_responses_equal_the_fourier_transform_of_the_taps():
    taps = pywt.Wavelet("bior2.4").filter_bank
    for side, filters in [("analysis", taps[:2]), ("synthesis", taps[2:])]:
        expected = [np.fft.rfftfreq(1024), *np.abs(np.fft.rfft(filters, 1024))]
        found = columns("-f", "bior2.4", "--response", "--side", side)
        np.testing.assert_allclose(found, expected, 0, 1e-14)
