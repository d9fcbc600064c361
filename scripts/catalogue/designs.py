"""Exact lowpass filters from their definitions.

The definitions leave choices open: which zeros go to which side, which solution is meant, where
the padding goes. The customary taps, good to ten digits or more, settle these.
"""
from collections.abc import Sequence

from mpmath import mp

from .algebra import Number, Taps, convolve, least_squares, solve

COSINE_SQUARED = [0.25, 0.5, 0.25]  # cos^2(w/2), as taps
SINE_SQUARED = [-0.25, 0.5, -0.25]


def halfband_coefficients(order: int) -> Taps:
    """P(y), lowest power first, for which (1-y)^order P(y) + y^order P(1-y) = 1."""
    return [mp.binomial(order - 1 + k, k) for k in range(order)]


def halfband_zeros(order: int) -> Taps:
    """The zeros of Daubechies' maximally flat halfband filter, other than those at z = -1."""
    zeros = []
    for y in mp.polyroots(halfband_coefficients(order)[::-1], maxsteps=500, extraprec=200):
        middle = 1 - 2 * y  # y = sin^2(w/2), so this is (z + 1/z) / 2
        zeros += [middle + sign * mp.sqrt(middle ** 2 - 1) for sign in (1, -1)]
    return zeros


def relative_value(taps: Sequence[float], z: Number) -> Number:
    return abs(mp.polyval(taps, z)) / mp.polyval([abs(tap) for tap in taps], abs(z))


def lowpass_with_zeros(zeros: Taps, customary: Sequence[float]) -> Taps:
    taps = [mp.re(tap) for tap in convolve(*([1, -zero] for zero in zeros))]
    scale = mp.sqrt(2) / mp.fsum(taps)
    before = next(m for m, tap in enumerate(customary) if tap != 0)
    after = len(customary) - before - len(taps)
    return [0] * before + [tap * scale for tap in taps] + [0] * after


def halfband_factors(analysis: Sequence[float], synthesis: Sequence[float],
                     analysis_order: int, synthesis_order: int) -> tuple[Taps, Taps]:
    """The two lowpass filters of a bior bank, with so many zeros each at z = -1."""
    analysis_zeros = [-1] * analysis_order
    synthesis_zeros = [-1] * synthesis_order
    for zero in halfband_zeros((analysis_order + synthesis_order) // 2):
        is_of_analysis = relative_value(analysis, zero) < relative_value(synthesis, zero)
        (analysis_zeros if is_of_analysis else synthesis_zeros).append(zero)
    return (lowpass_with_zeros(analysis_zeros, analysis),
            lowpass_with_zeros(synthesis_zeros, synthesis))


def tightness_residuals(filters: Sequence[Taps]) -> Taps:
    """Zero when the polyphase matrix of the filters is paraunitary."""
    length = len(filters[0])
    return [mp.fdot((taps[m], taps[m + lag]) for taps in filters
                    for m in range(phase, length - lag, 2)) - (lag == 0)
            for phase in (0, 1) for lag in range(length - phase)]


def coiflet(customary: Sequence[float]) -> Taps:
    """The scaling filter of 6K taps: cos^2K (P(sin^2) + sin^2K F), with F found by Newton's method.

    That form gives the wavelet and the scaling function their moments whatever F is.
    """
    order = len(customary) // 6
    length = 6 * order

    def placed(taps: Taps, start: int) -> Taps:
        return [0] * start + [mp.sqrt(2) * tap for tap in taps] + [0] * (length - start - len(taps))

    term = convolve(*[COSINE_SQUARED] * order)
    fixed = [0] * length
    for power, coefficient in enumerate(halfband_coefficients(order)):
        fixed = [a + coefficient * b for a, b in zip(fixed, placed(term, order - power))]
        term = convolve(term, SINE_SQUARED)
    shifts = [placed(term, start) for start in range(2 * order)]

    def scaling(free: Taps) -> Taps:
        return [tap + mp.fdot(free, row) for tap, row in zip(fixed, zip(*shifts))]

    def orthogonality(free: Taps) -> Taps:
        taps = scaling(free)
        return [mp.fdot(taps, taps[lag:]) - (lag == 0) for lag in range(0, length, 2)]

    start = least_squares(shifts, [tap - part for tap, part in zip(customary, fixed)])
    return scaling(solve(orthogonality, start))
