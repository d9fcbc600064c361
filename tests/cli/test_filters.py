import json
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, run
from filter_files import all_taps, json_lines, save, show, verdicts


def rounded(name):
    bank = show(name)
    return save("rough.json", {side: np.round(bank[side], 4) for side in ("analysis", "synthesis")})


def test_the_list_has_every_file_of_the_catalogue():
    entries = {entry["name"]: entry for entry in json_lines("filters", "list")}
    assert set(entries) == {path.stem for path in (ROOT / "filters").iterdir()}
    assert [name for name in entries if entries[name]["approximate"]] == ["dmey"]
    rows = [line.split() for line in run("filters", "list").out.splitlines()]
    assert [row[0] for row in rows[1:]] == list(entries)
    assert ["filters2", "3", "12", "2,3", "tight-frame", "yes"] in rows


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_what_show_prints_reads_back_in_any_encoding(encoding):
    text = run("filters", "show", "dualtree").out
    Path("mine").write_text("// ψ\n" + text, encoding=encoding)
    assert run("filters", "show", "mine").out == text


@pytest.mark.parametrize("name", ["farras", "filters1", "db4", "bior4.4"])
def test_four_decimals_fail_as_rounded_and_polish_to_the_true_taps(name):
    assert "merely rounded to 4 decimals" in verdicts(rounded(name), code=1)[0]["diagnosis"]
    result = run("filters", "polish", "rough.json", "-o", "exact.json")
    [polished], [truth] = verdicts("exact.json"), verdicts(name)
    assert polished["error_bound"] <= 2e-15
    for key in "kind", "symmetry", "vanishing_moments":
        assert polished[key] == truth[key]
    taps, true_taps = all_taps(show("exact.json")), all_taps(show(name))
    assert np.abs(taps - true_taps).max() <= 2e-4
    assert np.array_equal(taps == 0, true_taps == 0)
    assert f"moved by at most {np.abs(taps - all_taps(show('rough.json'))).max():.1e}" in result.err


def test_the_published_dual_tree_polishes_to_the_catalogue():
    published = (ROOT / "data/published/dualtree.json").read_bytes()
    result = run("filters", "polish", "-", "-q", stdin=published)
    assert result.err == ""
    polished, catalogue = json.loads(result.out), show("dualtree")
    for level in "first_level", "later_levels":
        for tree in "re", "im":
            difference = all_taps(polished[level][tree]) - all_taps(catalogue[level][tree])
            assert np.abs(difference).max() < 1e-14


def test_polish_says_no_and_writes_nothing_when_no_exact_bank_is_near():
    result = run("filters", "polish", rounded("db4"), "--max-change", 1e-6, "-o", "x.json", code=1)
    assert "more than --max-change 1e-06" in result.err
    run("filters", "polish", save("sum2.json", {"scaling": [1, 1]}), "-o", "x.json", code=1)
    assert "no exact bank" in run("filters", "polish", "dmey", "-o", "x.json", code=1).err
    assert not Path("x.json").exists()


def test_polish_never_writes_over_its_input():
    before = Path(rounded("db2")).read_bytes()
    run("filters", "polish", "rough.json", "-o", "rough.json", "--force", code=3)
    assert Path("rough.json").read_bytes() == before


def test_an_unknown_name_is_wrong_usage_and_a_missing_file_is_not():
    assert "did you mean 'coif3'?" in run("filters", "show", "coiff3", code=2).err
    run("filters", "show", code=2)
    run("filters", "show", "absent.json", code=3)


@pytest.mark.parametrize("alias, name, remark", [
    ("d4", "db2", "reversed"), ("D20", "db10", "reversed"), ("la8", "sym4", "opposite sign"),
    ("la10", "sym5", "reversed"), ("c30", "coif5", "opposite sign"), ("cdf97", "bior4.4", "JPEG"),
    ("legall53", "bior2.2", "JPEG")])
def test_other_names_give_our_bank_and_say_how_theirs_differs(alias, name, remark):
    result = run("filters", "show", alias)
    assert json.loads(result.out) == show(name)
    assert f"is {name} here" in result.err and remark in result.err


def test_a_file_comes_before_a_new_name_and_after_an_old_one():
    mine = {"analysis": [[1, 0], [0, 1]]}
    for name in "d4", "fk4", "doubledual", "db2":
        save(name, mine)
    for name in "d4", "fk4", "doubledual":
        assert show(name)["analysis"] == mine["analysis"]
    assert len(show("db2")["analysis"][0]) == 4
    assert {row["name"]: row["taps"] for row in json_lines("filters", "list")}["fk4"] == 4


def test_taps_as_plain_text_serve_a_transform():
    np.savetxt("af.txt", np.transpose(show("filters1")["analysis"]), header="af =\n", comments="")
    Path("wide.txt").write_text(Path("af.txt").read_text().replace("-", "\u2212"), "utf-16")
    np.save("x.npy", np.sin(np.arange(50.0) ** 2))
    for name in "filters1", "wide.txt":
        run("ddwt", "x.npy", "-f", name, "-J", 1, "-o", f"{name}.npz")
    assert np.array_equal(np.load("filters1.npz")["d1_2"], np.load("wide.txt.npz")["d1_2"])
