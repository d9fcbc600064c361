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


def test_reading_options_without_a_signal_say_that_they_do_nothing():
    assert "--columns has no effect without --signal" in run("verify-pr", "--columns", 1).err


def test_an_undecimated_transform_needs_only_the_distortion_term():
    save("spline.json", {"analysis": [[.25, .5, .25], [-.25, .5, -.25]], "synthesis": [[2], [2]]})
    signal = np.sin(np.arange(100.0) ** 2)
    np.save("x.npy", signal)
    using = "x.npy", "-f", "spline.json", "-J", 3
    assert run("swt", *using, "-o", "b.npz").err == ""
    assert run("idwt", "b.npz", "-f", "spline.json", "-o", "back.npy").err == ""
    assert np.abs(np.load("back.npy") - signal).max() < 1e-14
    for command in "mra", "denoise":
        assert "reconstruct" not in run(command, *using, "--transform", "swt", "--to", "csv").err
    assert "does not reconstruct" in run("dwt", *using, "-o", "c.npz").err
    assert "only the alias term fails" in verdicts("spline.json", code=1)[0]["diagnosis"]
    [found] = verdicts("spline.json", "--transform", "swt", "-J", 3)
    assert (found["error_bound"], found["alias_terms"]) == (0, [])
    assert found["round_trip_error"] < 1e-15


@pytest.mark.parametrize("synthesis, diagnosis", [
    ([[1], [1]], "constant gain of 0.5"), ([[2], [-2]], "channel 1 has the wrong sign"),
    ([[2, 0, 0, 0], [2, 0, 0, 0]], "the delay is 1 and not 3")])
def test_an_undecimated_bank_has_its_own_diagnosis(synthesis, diagnosis):
    save("f.json", {"analysis": [[.25, .5, .25, 0], [-.25, .5, -.25, 0]], "synthesis": synthesis})
    assert diagnosis in verdicts("f.json", "--transform", "swt", code=1)[0]["diagnosis"]


def mdct(bands):
    n, k = np.arange(2 * bands), np.arange(bands)[:, None]
    phase = (2 * n + bands + 1) * (2 * k + 1) % (8 * bands)
    window = np.sin((n + 0.5) * np.pi / (2 * bands))
    return -np.sqrt(2 / bands) * window * np.cos(phase * np.pi / (4 * bands))


def pqmf():
    """The four-band bank of the Parallel WaveGAN vocoder, in 63 taps."""
    n, k = np.arange(63) - 31, np.arange(4)[:, None]
    prototype = 0.142 * np.sinc(0.142 * n) * np.kaiser(63, 9)
    return 4 * prototype * np.cos((2 * k + 1) * n * np.pi / 8 + (-1) ** k * np.pi / 4)


def m_band(synthesis, **more):
    return save("bank.json", {"analysis": synthesis[:, ::-1], "synthesis": synthesis, **more})


@pytest.mark.parametrize("bands, tolerance", [(3, 1e-14), (4, 1e-14), (16, 1e-13)])
def test_the_mdct_reconstructs_at_its_decimation(bands, tolerance):
    [found] = verdicts(m_band(mdct(bands), decimation=bands), "--tol", tolerance, "-J", 2)
    assert (found["kind"], len(found["alias_terms"])) == ("orthogonal", bands - 1)
    assert found["round_trip_error"] < 1e-14
    assert found["frame_bounds"] == pytest.approx([1, 1], abs=1e-13)


def test_the_terms_of_a_pseudo_qmf_bank_are_those_of_the_formula():
    g = pqmf()
    turns = np.exp(2j * np.pi * np.outer(np.arange(4), np.arange(63)) / 4)
    terms = [sum(np.convolve(taps, taps[::-1] * turn) for taps in g) / 4 for turn in turns]
    terms[0][62] -= 1
    sums = np.abs(terms).sum(axis=1)
    [found] = verdicts(m_band(g), "--decimation", 4, "--tol", 2e-3)
    assert [found["distortion"], *found["alias_terms"]] == pytest.approx(sums, rel=1e-8)
    assert found["round_trip_error"] < found["worst_error"] == pytest.approx(1.79283e-3, rel=1e-5)
    assert found["error_bound"] == pytest.approx(sums.sum(), rel=1e-8)


def test_frame_bounds_at_decimation_3_are_the_extreme_eigenvalues():
    h = np.random.default_rng(3).normal(size=(4, 6))
    [found] = verdicts(m_band(h[:, ::-1], decimation=3), code=1)
    delays = np.exp(1j * np.linspace(0, np.pi, 5001))[:, None, None]
    gains = np.linalg.svd(h[:, :3] + h[:, 3:] * delays, compute_uv=False) ** 2
    assert found["frame_bounds"] == pytest.approx([gains.min(), gains.max()], rel=1e-5)


def test_a_bank_for_another_decimation_is_diagnosed_and_refused():
    for bank in mdct(4), pqmf() / 2:
        assert "made for decimation by 4, not 2" in verdicts(m_band(bank), code=1)[0]["diagnosis"]
    wrong = save("wrong.json", {"analysis": mdct(4)[:, ::-1], "decimation": 4,
                                "synthesis": mdct(4) * [[1], [1], [-1], [1]]})
    assert "channel 2 has the wrong sign" in verdicts(wrong, code=1)[0]["diagnosis"]
    for command in ["ddwt", ROOT / "data/speech.wav", "-f"], ["filters", "polish"]:
        assert "decimation by 4" in run(*command, m_band(mdct(4), decimation=4), code=2).err
    assert "from 2 to 16" in run("verify-pr", m_band(mdct(4), decimation=17), code=3).err


def test_the_stopband_of_haar_is_a_cosine():
    [found] = verdicts("haar", "--edge", 0.4)
    assert found["stopband_attenuation_db"] == pytest.approx(-20 * np.log10(np.cos(0.4 * np.pi)))
