import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import pywt
from conftest import ROOT
from filter_files import all_taps, show


def test_every_discrete_wavelet_of_pywavelets_has_its_namesake():
    for name in pywt.wavelist(kind="discrete"):
        difference = all_taps(show(name)) - pywt.Wavelet(name).filter_bank
        assert np.abs(difference).max() <= (0 if name == "dmey" else 1e-9), name


@pytest.mark.parametrize("name", ["farras", "filters1", "filters2"])
def test_refined_taps_are_those_that_were_published(name):
    published = json.loads((ROOT / f"data/published/{name}.json").read_text())
    assert np.abs(np.subtract(show(name)["analysis"], published["analysis"])).max() < 1e-12


@pytest.mark.parametrize("path", [path for path in sorted((ROOT / "data/published").iterdir())
                                  if "scaling" in path.read_text()], ids=lambda path: path.stem)
def test_polished_scaling_filters_are_those_that_were_published(path):
    published = json.loads(path.read_text())["scaling"]
    assert np.abs(np.subtract(show(path.stem)["synthesis"][0], published)).max() < 1e-7


@pytest.mark.parametrize("name", ["doubledual", "doubledual16"])
def test_the_double_density_dual_trees_are_those_that_were_published(name):
    published, ours = json.loads((ROOT / f"data/published/{name}.json").read_text()), show(name)
    for level in "first_level", "later_levels":
        for tree, taps in published[level].items():
            assert np.abs(np.subtract(ours[level][tree]["analysis"], taps)).max() < 1e-9


def test_the_script_remakes_a_file_of_each_family():
    names = ["haar", "db6", "sym7", "coif2", "bior5.5", "rbio3.3", "dmey", "filters2", "dualtree",
             "fk6"]
    script = ROOT / "scripts/make-filters"
    subprocess.run([sys.executable, script, "--out-dir", ".", *names], check=True)
    for name in names:
        assert Path(f"{name}.json").read_text() == (ROOT / f"filters/{name}.json").read_text()
