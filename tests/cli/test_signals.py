"""Audio, arrays and raw samples, in and out."""
import io
import json
import struct
import wave
from pathlib import Path

import numpy as np
import pytest
import soundfile

from conftest import run
from support import assert_same_audio, noise, samples, save, shell, write_pcm


def through(name, output, *options):
    """Transforms a file and inverts it. Returns the warnings."""
    warnings = run("dwt", name, "-o", "bands.npz", "--force", *options).err
    return warnings + run("idwt", "bands.npz", "-o", output, "--force").err


def read_back(name, *options):
    through(name, "back.npy", *options)
    return np.load("back.npy")


def info(*arguments, **options):
    return json.loads(run("info", "--json", *arguments, **options).out)


@pytest.mark.parametrize("name, subtype", [
    ("x.flac", "PCM_S8"), ("x.flac", "PCM_16"), ("x.flac", "PCM_24"), ("x.aiff", "PCM_S8"),
    ("x.aiff", "PCM_16"), ("x.aiff", "PCM_24"), ("x.aiff", "PCM_32"), ("x.wav", "ULAW"),
    ("x.wav", "ALAW")])
def test_audio_keeps_its_format(name, subtype):
    assert through(write_pcm(name, subtype=subtype), "back" + name) == ""
    assert_same_audio(name, "back" + name)


@pytest.mark.parametrize("container, subtype", [("RF64", "PCM_24"), ("W64", "PCM_16"),
                                                ("CAF", "FLOAT"), ("AU", "PCM_16"),
                                                ("NIST", "PCM_16"), ("OGG", "VORBIS"),
                                                ("WAV", "IMA_ADPCM"), ("WAVEX", "DOUBLE"),
                                                ("FLAC", "PCM_16"), ("VOC", "PCM_16")])
def test_audio_is_told_by_content_from_file_and_pipe(container, subtype):
    soundfile.write("x.csv", noise(3000, 2) / 2, 8000, subtype, format=container)
    np.testing.assert_allclose(read_back("x.csv"), samples("x.csv"), 0, 1e-14)
    piped = run("dwt", "--to", "npz", stdin=Path("x.csv").read_bytes())
    assert (piped.bytes, piped.err) == (Path("bands.npz").read_bytes(), "")


@pytest.mark.parametrize("output", ["back.wav", "back.flac", "back.aiff"])
def test_tags_are_kept(output):
    with soundfile.SoundFile("x.wav", "w", 8000, 1, "PCM_16") as audio:
        audio.write(noise(501))
        audio.title, audio.artist = "Café", "A band"
    through("x.wav", output)
    with soundfile.SoundFile(output) as audio:
        assert (audio.title, audio.artist) == ("Café", "A band")


def test_the_channel_layout_is_kept():
    shell("sox -n -r 8000 -b 16 -c 6 x.wav synth 0.1 sine 440 vol 0.5")
    through("x.wav", "back.wav")
    masks = [
        struct.unpack_from("<I",
                           Path(name).read_bytes(), 40) for name in ["x.wav", "back.wav"]]
    assert masks == [(0x3F,), (0x3F,)]


def test_clipping_is_counted():
    run("dwt", save("x.npy", [0.5, 2, -3, 1, -1, 0]), "--rate", 8000, "-o", "x.npz")
    result = run("idwt", "x.npz", "--to", "raw", "--sample-format", "s16")
    assert "3 samples clipped" in result.err
    assert list(np.frombuffer(result.bytes, "<i2")) == [16384, 32767, -32768, 32767, -32768, 0]


def test_audio_needs_a_rate():
    run("dwt", save("x.npy", noise(64)), "-o", "x.npz")
    assert "--rate" in run("idwt", "x.npz", "-o", "y.wav", code=3).err
    assert not Path("y.wav").exists()
    assert "12.6 Hz" in run("idwt", "x.npz", "-o", "y.wav", "--rate", 12.6).err
    assert soundfile.info("y.wav").samplerate == 13


@pytest.mark.parametrize("name, subtype", [
    ("x.wav", "PCM_16"), ("x.wav", "ULAW"), ("x.rf64", "PCM_24"), ("x.aiff", "PCM_16"),
    ("x.flac", "PCM_16"), ("x.w64", "PCM_16"), ("x.au", "PCM_16"), ("x.ogg", "VORBIS"),
    ("x.mp3", "MPEG_LAYER_III")])
def test_a_truncated_file_is_refused_unless_allowed(name, subtype):
    soundfile.write(name, noise(60000, 2) / 2, 44100, subtype)
    whole = read_back(name)
    cut = Path(name).read_bytes()[:Path(name).stat().st_size * 3 // 4]
    Path(name).write_bytes(cut)
    assert "--allow-truncated" in run("dwt", name, "-o", "cut.npz", code=3).err
    assert "--allow-truncated" in run("dwt", "-o", "cut.wbs", stdin=cut, code=3).err
    assert not list(Path().glob("*cut*"))
    assert "truncated" in through(name, "back.npy", "--allow-truncated")
    part = np.load("back.npy")
    assert 20000 < len(part) < 46000
    np.testing.assert_allclose(part, whole[:len(part)], 0, 1e-7)


@pytest.mark.parametrize("size", [0, 0x7FFFF000 // 6 * 6, 0xFFFFFFFF, 0xFFFFFFFF // 6 * 6])
def test_a_streamed_header_is_read_to_the_end(size):
    data = bytearray(Path(write_pcm("x.wav", 3001, subtype="PCM_24")).read_bytes())
    struct.pack_into("<I", data, data.index(b"data") + 4, size)
    Path("streamed.wav").write_bytes(data)
    assert through("streamed.wav", "back.wav") == ""
    assert_same_audio("x.wav", "back.wav")
    assert run("idwt", "-o", "piped.wav", stdin=run("dwt", "-m", "zero",
                                                    stdin=bytes(data)).bytes).err == ""
    assert_same_audio("x.wav", "piped.wav")


def test_samples_past_the_declared_size_are_not_dropped_in_silence():
    data = Path(write_pcm("x.wav")).read_bytes()
    tagged = data + b"LIST\5\0\0\0INFO \0"
    assert run("dwt", stdin=tagged).err == ""
    for first in [data, tagged]:
        assert "4044 bytes after the samples" in run("dwt", stdin=first + data).err


def test_pcm_wider_than_32_bits_is_refused_by_name():
    data = bytearray(Path(write_pcm("x.wav", 10, 1)).read_bytes())
    struct.pack_into("<HH", data, 32, 5, 40)
    assert "40-bit" in run("info", stdin=bytes(data), code=3).err


def test_columns_pick_channels():
    write_pcm("x.wav", channels=3)
    np.testing.assert_allclose(read_back("x.wav", "--columns", "3,ch1"),
                               samples("x.wav")[:, [2, 0]], 0, 1e-14)
    assert "1 to 3" in run("dwt", "x.wav", "--columns", 4, code=3).err


@pytest.mark.parametrize("dtype", [
    "<f8", ">f8", "<f4", ">f4", "<f2", "g", "i1", "u1", "<i2", ">i2", ">u2", "<i4", "<u4", ">i8",
    "<u8", "?"])
@pytest.mark.parametrize("order", "CF")
def test_every_real_array(dtype, order):
    values = 100 * noise(70, 3)
    array = np.asarray(abs(values) if "u" in dtype else values, dtype, order=order)
    np.testing.assert_allclose(read_back(save("x.npy", array)), array.astype(float), 0, 1e-12)


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_every_array_version(version):
    file = io.BytesIO()
    np.lib.format.write_array(file, noise(9), version)
    assert info(stdin=file.getvalue())["length"] == 9


@pytest.mark.parametrize("array, words", [(np.zeros((2, 48000)), "transpose"),
                                          (np.zeros(4, complex), "complex"),
                                          (np.array([1, None]), "object"),
                                          (np.zeros(4, "f4,i2"), "structured"),
                                          (np.array(["a"]), "text"),
                                          (np.zeros((4, 4, 4)), "(4, 4, 4)")])
def test_an_array_that_is_no_signal_is_refused(array, words):
    assert words in run("dwt", save("x.npy", array), code=3).err


def test_an_array_with_too_many_channels_is_refused():
    wide = save("x.npy", np.zeros((16385, 2), "i1"))
    assert "limit of 16384" in run("dwt", wide, "--transpose", code=3).err


def test_an_array_header_is_checked_against_the_file():
    data = Path(save("x.npy", np.zeros(8))).read_bytes()
    huge = data.replace(b"(8,), }" + b" " * 17, b"(800000000000000000,), }")
    for damaged in [huge, data[:-1]]:
        assert "truncated" in run("dwt", stdin=damaged, code=3).err


def test_missing_values_are_named_or_mended():
    save("x.npy", [np.nan, 1, np.inf, np.nan, 4, 5, np.nan])
    assert "sample 0 (from 0) of channel value is NaN" in run("dwt", "x.npy", code=3).err
    np.testing.assert_allclose(read_back("x.npy", "--missing", "zero"), [0, 1, 0, 0, 4, 5, 0], 0,
                               1e-14)
    np.testing.assert_allclose(read_back("x.npy", "--missing", "interpolate"),
                               [1, 1, 2, 3, 4, 5, 5], 0, 1e-14)


def test_a_gap_longer_than_a_block_is_interpolated():
    ramp = np.linspace(0, 1, 200000)
    save("x.npy", np.where((ramp > 0.1) & (ramp < 0.9), np.nan, ramp))
    np.testing.assert_allclose(read_back("x.npy", "--missing", "interpolate"), ramp, 0, 1e-14)


@pytest.mark.parametrize("sample_format, width", [("u8", 1), ("s16", 2), ("s24", 3), ("s32", 4)])
@pytest.mark.parametrize("channels", [1, 2, 5])
def test_raw_samples_come_back(sample_format, width, channels):
    data = np.random.default_rng(0).bytes(1001 * width * channels)
    bands = run("dwt", "--from", "raw", "--sample-format", sample_format, "--channels", channels,
                stdin=data)
    assert run("idwt", stdin=bands.bytes).bytes == data


def test_raw_samples_must_be_described_and_whole():
    assert "--sample-format" in run("dwt", "--from", "raw", stdin=bytes(8), code=2).err
    assert "truncated" in run("dwt", "--from", "raw", "--sample-format", "s32", stdin=bytes(9),
                              code=3).err
    assert "--from raw" in run("dwt", stdin=bytes(range(256)), code=3).err


def test_info_on_a_signal():
    about = info(write_pcm("x.flac", 123, rate=8000))
    assert [about[key] for key in ["kind", "length", "rate", "channels", "time_column"]] == [
        "flac", 123, 8000, ["ch1", "ch2"], None]


@pytest.mark.parametrize("kind", ["wav", "flac", "aiff", "npy", "raw", "csv"])
def test_every_kind_goes_to_a_pipe_as_to_a_file(kind):
    run("dwt", write_pcm("x.wav"), "-o", "x.npz")
    run("idwt", "x.npz", "-o", f"y.{kind}")
    assert run("idwt", "x.npz", "--to", kind).bytes == Path(f"y.{kind}").read_bytes()


def test_an_mp3_that_states_no_length_is_read_to_its_end():
    """Its loud start makes the length that a decoder guesses far too short."""
    soundfile.write("x.mp3", np.r_[noise(9000) / 2, np.zeros(200000)], 44100)
    data = Path("x.mp3").read_bytes()
    assert b"Xing" in data[:64]
    length = info(stdin=data[data.index(data[:2], 64):])["length"]
    assert 209000 <= length <= 209000 + 3 * 1152


@pytest.mark.parametrize("name, words", [("x.ogg", "several Ogg streams"),
                                         ("x.mp3", "only its first"),
                                         ("x.flac", "several FLAC streams")])
def test_joined_files_are_not_taken_for_the_first(name, words):
    soundfile.write(name, noise(90000) / 2, 44100)
    assert words in run("info", stdin=2 * Path(name).read_bytes(), code=3).err


@pytest.mark.leaks
@pytest.mark.parametrize("name", ["x.ogg", "x.flac", "streamed.flac"])
def test_damage_in_the_middle_is_an_error(name):
    soundfile.write(name, noise(90000) / 2, 44100)
    data = bytearray(Path(name).read_bytes())
    if name == "streamed.flac":
        data[22:26] = bytes(4)  # the count of samples
        assert info(stdin=bytes(data))["length"] == 90000
        assert "truncated" in run("info", stdin=bytes(data[:len(data) // 2]), code=3).err
    data[len(data) // 2] ^= 0x55
    assert "damaged" in run("info", stdin=bytes(data), code=3).err


@pytest.mark.parametrize("kind", ["w64", "caf"])
def test_a_format_that_a_pipe_spoils_is_refused(kind):
    piped = shell(f"sox {write_pcm('x.wav')} -t {kind} - | cat").stdout
    assert "pipe WAV instead" in run("info", stdin=piped, code=3).err


def test_options_for_text_are_not_ignored_elsewhere():
    for option in ["--time-column", "--skip-rows"]:
        assert "--columns" in run("dwt", save("x.npy", noise(9, 2)), option, 1, code=3).err


@pytest.mark.parametrize("forward, inverse", [(["--rate", 1000], []), ([], ["--rate", 1000])])
def test_a_corrected_rate_reaches_the_time_column(forward, inverse):
    bands = run("dwt", *forward, stdin=b"time,v\n0,1\n0.004,5\n0.008,2\n0.012,3\n").bytes
    rows = run("idwt", *inverse, stdin=bands).out.splitlines()
    assert [row.split(",")[0] for row in rows] == ["time", "0", "0.001", "0.002", "0.003"]


def test_a_wav_redirected_to_a_file_gets_its_length():
    write_pcm("x.wav", 5000)
    shell("sox --ignore-length x.wav -t wav - | wavebank dwt -m zero | wavebank idwt > y.wav")
    with wave.open("y.wav") as audio:
        assert audio.getnframes() == 5000
