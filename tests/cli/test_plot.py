"""What plot draws, read back from the SVG."""
import re
from pathlib import Path

import numpy as np
import pytest

from conftest import run
from pictures import Picture

STYLES = ["stacked", "scalogram"]


def noise(*shape):
    return np.random.default_rng(1).standard_normal(shape)


def bands(signal, *transform):
    np.save("x.npy", signal)
    return run(*transform, "x.npy").bytes


def plot(stream, *arguments):
    return Picture(run("plot", *arguments, stdin=stream).bytes)


def test_bands_are_labelled_and_ordered_by_frequency():
    drawn = plot(bands(noise(4000), "wpt", "-J", 2, "--rate", 8000))
    upwards = ["aa", "ad", "dd", "da"], ["0–1000", "1000–2000", "2000–3000", "3000–4000"]
    for labels in upwards:
        assert np.all(np.diff([drawn.place(label, "y") for label in labels]) < 0)
    assert {"Frequency (Hz)", "Time (s)"} <= set(drawn.texts)
    assert {"0.25–0.5", "Frequency (cycles per sample)", "Time (samples)"} <= set(
        plot(bands(noise(4000), "dwt")).texts)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("transform", ["dwt", "swt", "dtcwt"])
def test_every_form_of_bands_gives_the_same_picture(transform, style):
    signal = noise(150_001)
    raw = ["--from", "raw", "--sample-format", "f64", "-J", 3]
    piped = run(transform, *raw, stdin=signal.tobytes()).bytes  # its length comes last
    expected = run("plot", "--style", style, stdin=piped).bytes
    for name in ["x.npz", "x/"]:
        run(transform, *raw, "-o", name, stdin=signal.tobytes())
        assert run("plot", name, "--style", style).bytes == expected


@pytest.mark.parametrize("mode", ["periodization", "symmetric"])
def test_one_sample_in_millions_shows_at_its_time(mode):
    signal = 0.001 * noise(3_000_000)
    signal[1_000_000] = 1
    stream = bands(signal, "dwt", "-f", "haar", "-J", 3, "-m", mode)
    drawn = plot(stream)
    assert len(drawn.curves()) == 4
    for points in drawn.curves():
        peak = points[np.argmax(np.abs(points[:, 1] - np.median(points[:, 1])))]
        assert abs(peak[0] - drawn.place("1000000", "x")) <= 1
        assert np.ptp(points[:, 1]) > 30
    [(column, row)] = plot(stream, "--style", "scalogram").brightest_cells()
    assert abs(column - 720 / 3) <= 1
    assert row == 0


def test_a_tone_among_thousands_of_packets_shows_at_its_frequency():
    tone = np.sin(2 * np.pi * 0.3 * np.arange(1 << 16))
    drawn = plot(bands(tone, "wpt", "-f", "db20", "-J", 12))
    assert {row for _, row in drawn.brightest_cells()} == {int((1 - 0.3 / 0.5) * 256)}
    assert len(drawn.texts) < 50


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("shape, transform", [
    ((1 << 19, 1), "wpt -J 9"), ((1 << 16, 8), "wpt -J 8"), ((2000, 8), "swt -J 20"),
    ((1280, 8), "wpt -J 6"), ((1280, 8), "wpt -J 7")])
def test_the_busiest_pictures_stay_small(shape, transform, style):
    signal = noise(*shape) * 10 ** np.sin(np.arange(shape[0]) ** 2.0)[:, None]
    stream = bands(signal, *transform.split(), "-f", "haar")
    assert len(run("plot", "--style", style, stdin=stream).bytes) < 2_000_000


def test_pairs_are_drawn_by_magnitude():
    np.save("x.npy", noise(512))
    run("dtcwt", "x.npy", "-J", 2, "-o", "x.npz")
    drawn, stored = plot(b"", "x.npz"), np.load("x.npz")
    assert {"|d1|", "|d2|", "a2_re", "a2_im"} <= set(drawn.texts)
    magnitudes = np.hypot(stored["d1_re"], stored["d1_im"])
    assert np.corrcoef(-drawn.curves()[0][:, 1], magnitudes)[0, 1] > 0.9999


def test_channels_are_named_and_picked():
    stream = bands(noise(2000, 10) * np.eye(10)[9], "dwt", "-J", 1)
    result = run("plot", stdin=stream)
    assert "first 8 of its 10 channels" in result.err
    assert [np.ptp(points[:, 1]) for points in Picture(result.bytes).curves()] == [0] * 16
    drawn = plot(stream, "--columns", "ch10,2")
    assert {"ch10", "ch2"} <= set(drawn.texts)
    assert [np.ptp(points[:, 1]) > 0 for points in drawn.curves()] == [True, False] * 2
    assert "no column 'left'" in run("plot", "--columns", "left", stdin=stream, code=3).err


@pytest.mark.parametrize("style", STYLES)
def test_any_channel_name_keeps_the_picture_well_formed(style):
    text = "<a&b>,x\x1by\n" + "".join(f"{n * n % 7},{n % 3}\n" for n in range(40))
    drawn = plot(run("dwt", stdin=text.encode()).bytes, "--style", style)
    assert {"<a&b>", "x\ufffdy"} <= {text.split(":")[0] for text in drawn.texts}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("signal, peak", [
    (np.zeros(5000), "0|all zero"), (np.array([0.5 ** 0.5]), "(0 dB is )?1"),
    (np.tile([1e308, 0, -1e308, 0], 9), "(0 dB is |±)7.07×10³⁰⁷"),
    (np.tile([1e-320, 0, -1e-320, 0], 9), "(0 dB is |±)7.07×10⁻³²¹")])
def test_extreme_signals_show_their_scale(signal, peak, style):
    drawn = plot(bands(signal, "dwt", "-f", "haar", "-J", 1), "--style", style)
    size = "11" if style == "stacked" else "13"  # not that of the ticks
    scales = [text.text for text in drawn.root if text.get("font-size") == size]
    assert any(re.fullmatch(peak, text) for text in scales)


def test_an_offset_does_not_darken_the_scalogram():
    signal = np.full(720, 1e4)
    signal[500] += 2 ** 0.5
    drawn = plot(bands(signal, "dwt", "-f", "haar", "-J", 1), "--style", "scalogram")
    assert "0 dB is 1" in drawn.texts
    assert drawn.brightest_cells() == [(500, 0), (0, 1)]


def test_bands_and_a_stretch_of_them_are_picked():
    signal = np.zeros(8000)
    signal[[1000, 5000]] = 9, 1
    stream = bands(signal, "dwt", "-f", "haar", "-J", 4, "--rate", 100)
    drawn = plot(stream, "--bands", "d1-d2", "--start", 40, "--end", 60)
    assert [name for name in ["d1", "d2", "d3", "a4"] if name in drawn.texts] == ["d1", "d2"]
    assert "0 to 0.707" in drawn.texts
    for points in drawn.curves():
        assert abs(points[np.argmin(points[:, 1]), 0] - drawn.place("50", "x")) < 1.5
    assert "0 dB is 6.36" in plot(stream, "--bands", "d1", "--style", "scalogram").texts


def test_the_voices_of_cwt_get_a_logarithmic_axis():
    drawn = plot(bands(np.sin(0.2 * np.pi * np.arange(3000)), "cwt", "--rate", 100))
    heights = [drawn.place(label, "y") for label in ["0.1", "1"]]
    assert heights[0] - heights[1] == pytest.approx(4 * 12 * np.log2(10), abs=0.1)  # 4 a voice
    # Two octaves below the top. The voices on either side have 0.94 of its amplitude.
    assert {row for _, row in drawn.brightest_cells()} == {23, 24, 25}


def test_batches_and_refusals():
    for name in ["a.wbs", "b.wbs"]:
        Path(name).write_bytes(bands(noise(100), "dwt"))
    run("plot", "a.wbs", "b.wbs", "--out-dir", "out")
    assert Path("out/b.svg").read_bytes() == run("plot", "b.wbs").bytes
    assert "name it .svg" in run("plot", "a.wbs", "-o", "a.jpg", code=2).err
    assert "wavebank dwt" in run("plot", "x.npy", "--style", "stacked", code=2).err
    run("plot", "-o", "cut.svg", stdin=Path("a.wbs").read_bytes()[:-9], code=3)
    assert not Path("cut.svg").exists()
