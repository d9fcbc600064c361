import json

import numpy as np
import pytest
from conftest import ROOT, run
from filter_files import save, show, verdicts


def test_the_default_is_farras_and_the_report_says_what_it_is():
    result = run("verify-pr")
    assert result.out.startswith("PASS  farras: orthogonal, 2 channels of 10 taps\n")
    assert "vanishing moments  2\n" in result.out
    assert result.err == ""


def test_json_has_every_property():
    db4, cdf, frame = verdicts("DB4", "bior4.4", "filters2")
    assert list(db4) == ["name", "pass", "error_bound", "distortion", "alias", "round_trip_error",
                         "gain", "delay", "kind", "frame_bounds", "vanishing_moments", "symmetry",
                         "power_symmetry", "spectral_reverse", "diagnosis", "decimation",
                         "alias_terms", "worst_error", "stopband_edge", "stopband_attenuation_db"]
    assert db4["frame_bounds"] == pytest.approx([1, 1], abs=1e-14)
    assert db4["gain"] == pytest.approx(1, abs=1e-15)
    keys = "kind", "delay", "vanishing_moments", "power_symmetry", "spectral_reverse", "diagnosis"
    assert [db4[key] for key in keys] == ["orthogonal", 7, [4], True, True, None]
    assert [cdf[key] for key in keys] == ["biorthogonal", 9, [4], False, False, None]
    assert [frame[key] for key in keys] == ["tight-frame", 11, [2, 3], None, None, None]
    assert frame["symmetry"] == ["symmetric", "symmetric", "antisymmetric"]


def test_the_whole_catalogue_is_exact_through_five_levels():
    np.save("uniform.npy", np.random.default_rng(0).uniform(-1, 1, 16384))
    found = verdicts("--all", "--signal", "uniform.npy", "-J", 5, "--tol", 2e-15)
    assert [one["name"] for one in found if not one["pass"]] == ["dmey"]
    assert [one["name"] for one in found if one["round_trip_error"] > 1e-14] == ["dmey"]


def test_dmey_is_excused_only_when_it_was_not_asked_for():
    assert "125 of 125 pass" in run("verify-pr", "--all").out
    assert "125 of 126 pass" in run("verify-pr", "--all", "dmey", code=1).out
    assert run("verify-pr", "dmey", code=1).out.startswith("FAIL")


def test_double_density_taps_as_refined_and_as_published():
    assert all(one["round_trip_error"] <= 2e-15 for one in verdicts("filters1", "filters2"))
    first, second = verdicts(*(ROOT / f"data/published/filters{n}.json" for n in (1, 2)))
    assert 3.5e-15 < first["round_trip_error"] < 1.4e-14
    assert 1.5e-13 < second["round_trip_error"] < 6e-13


def cdf97_at_its_own_lengths():
    bank = show("bior4.4")
    return {side: [np.trim_zeros(taps) for taps in bank[side]]
            for side in ("analysis", "synthesis")}


def test_cdf97_centred_in_nine_taps_fails_on_its_alias_term():
    centred = {side: [np.pad(taps, (9 - len(taps)) // 2) for taps in filters]
               for side, filters in cdf97_at_its_own_lengths().items()}
    [found] = verdicts(save("centred.json", centred), code=1)
    assert found["distortion"] < 2e-15
    assert found["alias"] > 0.3
    assert "a sample out of step" in found["diagnosis"]
    assert found["kind"] is None


def test_cdf97_at_its_own_lengths_passes_and_transforms_as_bior44():
    assert verdicts(save("own.json", cdf97_at_its_own_lengths()))[0]["pass"]
    np.save("x.npy", np.sin(np.arange(101.0) ** 2))
    for name, filter in ("own", "own.json"), ("named", "bior4.4"):
        run("dwt", "x.npy", "-f", filter, "-J", 2, "-m", "symmetric", "-o", f"{name}.npz")
    for band in "a2", "d2", "d1":
        assert np.array_equal(np.load("own.npz")[band], np.load("named.npz")[band])


def test_the_bound_holds_and_the_repair_for_a_gain_works():
    textbook = {"analysis": np.array(show("db2")["analysis"]) / np.sqrt(2)}
    [found] = verdicts(save("half.json", textbook), code=1)
    assert (found["name"], found["gain"]) == ("half", pytest.approx(0.5))
    assert 0.4 < found["round_trip_error"] <= found["error_bound"] == pytest.approx(0.5)
    assert 'set "synthesis_gain" to 2' in found["diagnosis"]
    assert verdicts(save("whole.json", textbook | {"synthesis_gain": 2}))[0]["kind"] == "orthogonal"


def test_a_dual_tree_set_passes_when_all_four_banks_do():
    assert run("verify-pr", "dualtree").out.count("PASS") == 5
    [found] = verdicts(ROOT / "data/published/dualtree.json", code=1)
    assert found["diagnosis"].startswith("later_levels.re: the taps are merely rounded to 8")


def test_the_round_trip_follows_its_options():
    save("rounded.json", {"scaling": [0.483, 0.837, 0.224, -0.129]})

    def error(*options):
        return verdicts("rounded.json", *options, code=1)[0]["round_trip_error"]

    variants = [], ["--seed", 1], ["--length", 999], ["-J", 3], ["-m", "zero"]
    assert len({error(*options) for options in variants}) == len(variants)
    assert error("--seed", 1) == error("--seed", 1)
    assert error("--length", 999, "-J", "max") == error("--length", 999, "-J", 8)


def test_every_channel_of_a_long_signal_goes_round():
    signal = np.zeros((600_000, 2), np.float32)
    signal[-1, 1] = 8
    np.save("late.npy", signal)
    save("double.json", {"scaling": [1, 1]})
    assert verdicts("double.json", "--signal", "late.npy", code=1)[0]["round_trip_error"] == 8


def test_one_bad_file_does_not_hide_the_others(tmp_path):
    (tmp_path / "bad.json").write_text('{"scaling": [1,\n 1,]}')
    result = run("verify-pr", "bad.json", "haar", "--json", code=3)
    assert result.err.startswith("wavebank: bad.json:2: ")
    assert json.loads(result.out)["name"] == "haar"


def test_a_highpass_in_channel_0_passes_with_a_note():
    swapped = save("swapped.json", {"analysis": show("db2")["analysis"][::-1]})
    assert "channel 0 is a highpass" in run("verify-pr", swapped).out


def test_overflowing_taps_fail_and_a_name_cannot_steer_the_terminal():
    wild = save("wild.json", {"name": "a\x1b[2J\nb", "scaling": [1e200, 1e200]})
    assert "\x1b" not in run("verify-pr", wild, code=1).out
    assert verdicts(wild, code=1)[0]["pass"] is False


@pytest.mark.parametrize("words", [["db44"], ["--tol", "-1"], ["--length", "0"], ["-J", "33"],
                                   ["--signal", "x.csv", "--seed", "1"]])
def test_wrong_usage(words):
    run("verify-pr", *words, code=2)
