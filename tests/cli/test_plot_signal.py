"""What plot draws of a signal, read back from the SVG."""
import os
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

from conftest import run
from pictures import Picture
from support import SPEECH, noise, peak_mib, save

TEXT_DROP = 0.36 * 12  # from the middle of a label to its baseline


def plot(*arguments, **options):
    return Picture(run("plot", *arguments, **options).bytes)


def table(axis, values, heading="date,value"):
    Path("x.csv").write_text(heading + "\n" + "".join(f"{a},{v}\n" for a, v in zip(axis, values)))
    return "x.csv"


def spike(length, at):
    return 1 * (np.arange(length) == at)


def peak_x(drawn):
    points = drawn.curves()[0]
    return points[np.argmin(points[:, 1]), 0]


@pytest.mark.parametrize("offset, scale", [(0, 1), (1e9, 1), (0, 1e300), (0, 1e-300)])
def test_a_burst_shows_at_its_time_and_frequency(offset, scale):
    time = np.arange(40_000) / 1000
    burst = np.sin(2 * np.pi * 50 * time) * np.exp(-(time - 15) ** 2)
    drawn = plot(save("x.npy", offset + scale * burst), "--rate", 1000)
    steps, x, y = drawn.scalogram()
    rows, columns = np.nonzero(steps >= steps.max() - 1)
    assert abs(x[columns].mean() - drawn.place("15", "x")) < 1
    assert abs(y[rows].mean() + TEXT_DROP - drawn.place("50", "y")) < 1.5


def test_the_colours_and_the_spectrum_give_amplitudes():
    n = np.arange(20_000)
    drawn = plot(save("x.npy", 3 * np.sin(0.4 * np.pi * n) + 0.3 * np.sin(0.05 * np.pi * n)))
    steps, _, _ = drawn.scalogram()
    middle = steps[:, 700]
    assert middle[:80].max() - middle[80:].max() == pytest.approx(128 / 3, abs=1.5)  # 20 dB of 60
    decade = drawn.place("1", "x") - drawn.place("0.1", "x")
    peak = drawn.curves()[-1][:, 0].max()
    assert (peak - drawn.place("1", "x")) / decade == pytest.approx(np.log10(3), abs=0.01)


def test_monthly_data_get_years_and_periods():
    months = np.datetime64("1950-01") + np.arange(720)
    drawn = plot(table(months, np.sin(np.arange(720) * np.pi / 30).round(4)))
    assert {"Period (years)", "1960", "2000"} <= set(drawn.texts)
    steps, _, y = drawn.scalogram()
    assert abs(y[steps[:, 720] == steps[:, 720].max()].mean() + TEXT_DROP
               - drawn.place("5", "y")) < 2


DAYS = np.datetime64("2019-06-03") + np.arange(700)
HOURS = np.datetime64("2024-02-27T00:00") + 60 * np.arange(100)


@pytest.mark.parametrize("axis, heading, row, label, stretch", [
    (DAYS, "date", 212, "Jan 2020", []),
    (DAYS[::-1], "date", 699 - 212, "Jan 2020", ["--start", "2019-10-01"]),
    (DAYS[np.is_busday(DAYS)], "date", 152, "Jan 2020", []),
    (DAYS[np.is_busday(DAYS)], "date", 155, "2020-01-06", ["--start", 2020, "--end", "2020-02-15"]),
    (HOURS, "time", 72, "Mar 1", []),
    (HOURS, "time", 9, "09:00", ["--start", "06:00", "--end", "2024-02-27T12:00"]),
    (1709251200 + 60 * np.arange(100), "timestamp", 30, "00:30", []),
    (4000 - 2 * np.arange(900), "wavenumber", 500, "3000", ["--start", 3500, "--end", 2500]),
    (np.arange(-500, 500) / 1000, "time", 400, "−0.1", ["--start", -0.2, "--end", 0]),
])
def test_a_sample_stands_at_its_place_on_its_own_axis(axis, heading, row, label, stretch):
    drawn = plot(table(axis, spike(len(axis), row), heading + ",value"), "--style", "signal",
                 *stretch)
    assert abs(peak_x(drawn) - drawn.place(label, "x")) < 0.2


def test_bands_keep_the_axis_of_their_signal():
    weekdays = DAYS[np.is_busday(DAYS)]
    stream = run("swt", table(weekdays, spike(500, 152)), "-f", "bior2.2", "-J", 1).bytes
    drawn = plot("--bands", "a1", "--start", "2019-09-01", stdin=stream)
    assert abs(peak_x(drawn) - drawn.place("Jan 2020", "x")) < 2


def test_a_stretch_has_no_cone_of_its_own():
    save("x.npy", np.sin(0.1 * np.pi * np.arange(30_000)))
    inner = plot("x.npy", "--start", 15_000, "--end", 15_999)
    assert "1000 samples; Morlet wavelet, 12 voices per octave" in inner.texts
    assert np.ptp(inner.scalogram()[0], axis=1).max() <= 1
    assert any("cone" in text for text in plot("x.npy", "--end", 999).texts)


@pytest.mark.parametrize("signal", [[1.0], [1, 2], np.zeros(50), [1.7e308, -1.7e308] * 9,
                                    [5e-324, 0, 0]])
def test_odd_signals_give_a_picture(signal):
    assert plot(save("x.npy", np.array(signal, float))).scalogram()[0].shape[1] == 1440


@pytest.mark.parametrize("channels", [2, 9])
def test_the_busiest_pictures_stay_small(channels):
    signal = noise(4300, channels) * 10 ** np.sin(np.arange(4300) ** 2.0)[:, None]
    result = run("plot", save("x.npy", signal), "--fmin", 0.1)
    assert Picture(result.bytes).texts.count("RMS over time") == min(channels, 8)
    assert ("first 8 of its 9" in result.err) == (channels == 9)


def test_a_pipe_gives_the_picture_of_the_file():
    piped = plot(stdin=SPEECH.read_bytes()).scalogram()[0]
    np.testing.assert_array_equal(piped, plot(SPEECH).scalogram()[0])


def test_png_and_pdf_are_made_whatever_the_name():
    save("x.npy", noise(100))
    run("plot", "x.npy", "-o", "$(touch a); b.png")
    width = float(plot("x.npy").root.get("width"))
    assert PIL.Image.open("$(touch a); b.png").width == 2 * width
    assert run("plot", "x.npy", "--style", "signal", "--to", "pdf").bytes.startswith(b"%PDF")
    result = run("plot", "x.npy", "-o", "x.png", code=3, env=os.environ | {"PATH": "."})
    assert "install librsvg2-bin" in result.err
    assert sorted(os.listdir()) == ["$(touch a); b.png", "x.npy"]


def test_a_stretch_that_is_not_there_is_refused():
    table(DAYS, noise(700))
    assert "2019-06-03 to 2021-05-02" in run("plot", "x.csv", "--start", 2030, code=2).err
    assert "2019-06-03 to 2021-05-02" in run("plot", "x.csv", "--end", 2000, code=2).err
    assert "starts at 2019-06-03" in run("plot", "x.csv", "--start", 12.5, code=2).err
    assert "swap" in run("plot", "x.csv", "--start", 2021, "--end", 2020, code=2).err
    assert "starts at 0" in run("plot", SPEECH, "--start", "2020-01-01", code=2).err


@pytest.mark.footprint
def test_memory_does_not_grow_with_the_length():
    def peak(samples):
        return peak_mib(f"head -c {samples} /dev/urandom | wavebank plot --from raw "
                        "--sample-format u8 --voices 2 >/dev/null")
    assert peak(5_000_000) < peak(1_000_000) + 4
