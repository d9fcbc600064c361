"""Exact tight banks from tables printed to a few decimals.

The unknowns are the distinct magnitudes in a table, so its zeros, its symmetries and the relations
between its filters all carry over.
"""
from collections.abc import Sequence

from mpmath import mp

from .algebra import Number, Taps, alternated, moments, solve
from .designs import tightness_residuals

Table = Sequence[Sequence[float]]


def with_magnitudes(table: Table, exact: Taps) -> list[Taps]:
    """Each tap replaced by the nearest of the exact magnitudes, with its own sign."""
    def nearest(tap: float) -> Number:
        return mp.sign(tap) * min((abs(value - abs(tap)), value) for value in exact)[1]

    return [[nearest(tap) for tap in taps] for taps in table]


def farras_magnitudes() -> Taps:
    unit = mp.sqrt(2) / 16
    return [unit, (4 + mp.sqrt(15)) * unit, (4 - mp.sqrt(15)) * unit]


def tight_magnitudes(table: Table, orders: Sequence[int]) -> Taps:
    """The magnitudes of the nearest tight bank with `orders[0]` zeros at z = -1 in its lowpass, and
    `orders[k]` vanishing moments in channel k."""
    def equations(magnitudes: Taps) -> Taps:
        filters = with_magnitudes(table, magnitudes)
        residuals = tightness_residuals(filters)
        for taps, order in zip([alternated(filters[0]), *filters[1:]], orders):
            residuals += moments(taps, order)
        return residuals

    return solve(equations, sorted({abs(tap) for taps in table for tap in taps} - {0}))
