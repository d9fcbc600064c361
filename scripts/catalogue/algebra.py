"""Polynomials and Newton's method, with far more digits than a double has."""
from collections.abc import Callable, Sequence
from typing import Any

from mpmath import mp

Number = Any  # mpmath declares no types
Taps = list[Number]

# The longest coiflets lose some 60 digits to the conditioning of their equations.
mp.dps = 160
SOLVED = mp.mpf(10) ** -70


def convolve(*filters: Sequence[Number]) -> Taps:
    product = [mp.one]
    for taps in filters:
        product = [mp.fdot((tap, product[n - m]) for m, tap in enumerate(taps)
                           if 0 <= n - m < len(product))
                   for n in range(len(product) + len(taps) - 1)]
    return product


def alternated(taps: Sequence[Number]) -> Taps:
    """H(-z)."""
    return [-tap if m % 2 else tap for m, tap in enumerate(taps)]


def moments(taps: Sequence[Number], count: int) -> Taps:
    return [mp.fdot((tap, m ** power) for m, tap in enumerate(taps)) for power in range(count)]


def least_squares(columns: Sequence[Taps], target: Taps) -> Taps:
    """The shortest best combination of the columns, which need not be independent."""
    normal = mp.matrix([[mp.fdot(a, b) for a in columns] for b in columns])
    normal += mp.eye(len(columns)) * mp.mpf(10) ** -110
    return list(mp.lu_solve(normal, [mp.fdot(column, target) for column in columns]))


def solve(equations: Callable[[Taps], Taps], start: Sequence[Number]) -> Taps:
    """The root nearest to `start`, by Gauss-Newton steps of least norm."""
    point = [mp.mpf(value) for value in start]
    nudge = mp.mpf(10) ** -80
    for _ in range(40):
        residuals = equations(point)
        if mp.norm(residuals) < SOLVED:
            return point
        columns = []
        for i, value in enumerate(point):
            nudged = equations([*point[:i], value + nudge, *point[i + 1:]])
            columns.append([(after - before) / nudge for after, before in zip(nudged, residuals)])
        point = [value - step for value, step in zip(point, least_squares(columns, residuals))]
    raise ArithmeticError("Newton's method did not converge")
