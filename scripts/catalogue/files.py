"""What each file of the catalogue holds, and its text."""
import json
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pywt

from . import designs, tables
from .algebra import Number, Taps, alternated

Fields = dict[str, Any]

ROOT = Path(__file__).resolve().parents[2]
PUBLISHED = ROOT / "data" / "published"
PROGRAM = os.environ.get("WAVEBANK", ROOT / "build" / "wavebank")

# Zeros at z = -1 of the lowpass, then vanishing moments of each highpass.
DOUBLE_DENSITY_ORDERS = {"filters1": (4, 2, 2), "filters2": (5, 2, 3)}
Q_SHIFT_ORDERS = (1, 1)
# The vanishing moments of published scaling filters. The tables of fk22 and vaid miss their first
# by far more than their rounding, and are left so.
SCALING_ORDERS = {"fk4": 1, "fk6": 1, "fk8": 1, "fk14": 1, "fk22": 0,
                  "mb4": 1, "mb8": 1, "mb16": 1, "mb24": 1,
                  "bl14": 7, "bl18": 9, "bl20": 10, "beyl": 3, "vaid": 0}

FAMILY_SOURCES = {
    "haar": "Haar's wavelet",
    "db": "Daubechies' extremal-phase wavelet",
    "sym": "Daubechies' least asymmetric wavelet",
    "coif": "Daubechies' coiflet",
    "bior": "Cohen-Daubechies-Feauveau biorthogonal wavelet",
    "rbio": "Cohen-Daubechies-Feauveau biorthogonal wavelet with its sides exchanged",
}


def names() -> list[str]:
    return [*pywt.wavelist(kind="discrete"), "farras", *DOUBLE_DENSITY_ORDERS, "dualtree",
            *SCALING_ORDERS]


def rounded(exact: Sequence[Number], customary: Sequence[float], within: float) -> list[float]:
    """Guards against having solved for some other filter than the one meant."""
    taps = [float(tap) + 0.0 for tap in exact]
    distance = max(abs(a - b) for a, b in zip(taps, customary, strict=True))
    if distance > within:
        raise ArithmeticError(f"the exact taps are {distance:.1e} from the customary ones")
    return taps


def biorthogonal_filters(wavelet: Any) -> list[Taps]:
    # The name counts the zeros at z = -1 of each lowpass, except that 5.5 has 6 and 4.
    orders = [6, 4] if wavelet.name[4:] == "5.5" else list(map(int, wavelet.name[4:].split(".")))
    if wavelet.short_family_name == "bior":
        orders.reverse()
    h0, g0 = designs.halfband_factors(wavelet.dec_lo, wavelet.rec_lo, *orders)
    return [h0, [-tap for tap in alternated(g0)], g0, alternated(h0)]


def scaling_filter(wavelet: Any) -> Taps:
    if wavelet.short_family_name == "coif":
        return designs.coiflet(wavelet.rec_lo)
    phase = "least-asymmetric" if wavelet.short_family_name == "sym" else "minimum"
    design = subprocess.check_output([PROGRAM, "filters", "design", "daubechies", "--quiet",
                                      "--moments", str(wavelet.rec_len // 2), "--phase", phase])
    return list(json.loads(design)["synthesis"][0])


def pywavelets_namesake(name: str) -> Fields:
    wavelet = pywt.Wavelet(name)
    if name == "dmey":
        return {"source": "Finite approximation of Meyer's wavelet, with the taps of PyWavelets",
                "approximate": True, "scaling": wavelet.rec_lo}
    source = (f"{FAMILY_SOURCES[wavelet.short_family_name]}, computed from its definition; "
              "signs, order and padding as in PyWavelets")
    if wavelet.short_family_name not in ("bior", "rbio"):
        return {"source": source, "scaling": rounded(scaling_filter(wavelet), wavelet.rec_lo, 1e-9)}
    filters = [rounded(exact, customary, 1e-9)
               for exact, customary in zip(biorthogonal_filters(wavelet), wavelet.filter_bank)]
    return {"source": source, "analysis": filters[:2], "synthesis": filters[2:]}


def refined(table: tables.Table, magnitudes: Taps, within: float = 1e-12) -> Fields:
    exact = tables.with_magnitudes(table, magnitudes)
    return {"analysis": [rounded(*pair, within) for pair in zip(exact, table)]}


def refined_scaling(scaling: Sequence[float], order: int) -> Fields:
    table = [scaling, alternated(scaling[::-1])]
    return {"scaling": refined(table, tables.tight_magnitudes(table, [order]), 1e-7)["analysis"][0]}


def published_set(name: str) -> Fields:
    published = json.loads((PUBLISHED / f"{name}.json").read_text(encoding="utf-8"))
    source = {"source": f"{published['source']}; refined to double precision"}
    if name == "dualtree":
        first, later = published["first_level"], published["later_levels"]
        q_shift = tables.tight_magnitudes(later["re"], Q_SHIFT_ORDERS)
        return source | {
            "first_level": {tree: refined(first[tree], tables.farras_magnitudes())
                            for tree in first},
            "later_levels": {tree: refined(later[tree], q_shift, 1e-8) for tree in later}}
    if name in SCALING_ORDERS:
        return source | refined_scaling(published["scaling"], SCALING_ORDERS[name])
    table = published["analysis"]
    if name == "farras":
        return source | refined(table, tables.farras_magnitudes())
    return source | refined(table, tables.tight_magnitudes(table, DOUBLE_DENSITY_ORDERS[name]))


def laid_out(value: Any, indent: str = "") -> str:
    """Indented JSON with one filter a line, as `wavebank filters show` prints it."""
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f'{inner}"{key}": {laid_out(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and isinstance(value[0], list):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
    return json.dumps(value)


def text(name: str) -> str:
    is_published = (PUBLISHED / f"{name}.json").exists()
    fields = published_set(name) if is_published else pywavelets_namesake(name)
    return laid_out({"name": name} | fields) + "\n"
