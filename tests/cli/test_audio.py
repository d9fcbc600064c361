"""Audio formats against their specifications: speakers, sizes, padding and tags."""
import json
import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile

from conftest import run
from support import assert_same_audio, noise, samples, shell, write_pcm


def info(*arguments, **options):
    result = run("info", "--json", *arguments, **options)
    assert result.err == ""
    return json.loads(result.out)


def convert(source, output, *options):
    """Returns the warnings."""
    forward = run("dwt", source, "-f", "haar", "-J", 1)
    return forward.err + run("idwt", "-o", output, "--force", *options, stdin=forward.bytes).err


def assert_cut(data):
    assert "--allow-truncated" in run("info", stdin=bytes(data), code=3).err


def riff_chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def iff_chunk(name, body):
    return name + struct.pack(">I", len(body)) + body + bytes(len(body) % 2)


def tagged_wav(tags):
    plain = Path(write_pcm("x.wav")).read_bytes()
    texts = b"".join(riff_chunk(name, text + b"\0") for name, text in tags.items())
    Path("x.wav").write_bytes(riff_chunk(b"RIFF", plain[8:] + riff_chunk(b"LIST", b"INFO" + texts)))
    return "x.wav"


def with_aiff_chunk(name, chunk):
    data = Path(name).read_bytes()
    Path(name).write_bytes(iff_chunk(b"FORM", data[8:12] + chunk + data[12:]))
    return name


def wav_mask(name):
    data = Path(name).read_bytes()
    assert data[20:22] == b"\xFE\xFF"
    return struct.unpack_from("<I", data, 40)[0]


WAV_SPEAKERS = "FL FR FC LFE BL BR FLC FRC BC SL SR".split()


def assert_speakers(source, order):
    """Each speaker's channel of the source must stand at that speaker's place in a WAV."""
    bits = [WAV_SPEAKERS.index(speaker) for speaker in order.split()]
    assert convert(source, "out.wav") == ""
    assert wav_mask("out.wav") == sum(1 << bit for bit in bits)
    return np.argsort(bits)


@pytest.mark.parametrize("subtype, order", [
    ("VORBIS", "FL FC FR"), ("VORBIS", "FL FR BL BR"), ("VORBIS", "FL FC FR BL BR"),
    ("VORBIS", "FL FC FR BL BR LFE"), ("OPUS", "FL FC FR BL BR LFE"),
    ("OPUS", "FL FC FR SL SR BC LFE"), ("OPUS", "FL FC FR SL SR BL BR LFE")])
def test_ogg_speakers_are_put_in_the_order_of_wav(subtype, order):
    soundfile.write("x.ogg", noise(2000, len(order.split())) / 2, 48000, subtype)
    places = assert_speakers("x.ogg", order)
    np.testing.assert_allclose(samples("out.wav"), samples("x.ogg")[:, places], 0, 1e-7)


@pytest.mark.parametrize("layout, order", [
    (struct.pack(">HHII", 124, 6, 0, 0), "FC FL FR BL BR LFE"),
    (struct.pack(">HHII", 1, 0, 0x60B, 0), "FL FR LFE SL SR"),
    (struct.pack(">III I16x I16x", 0, 0, 2, 4, 3), "LFE FC")], ids=["tag", "bitmap", "labels"])
def test_an_aiff_layout_is_read_and_written(layout, order):
    expected = samples(write_pcm("x.aiff", channels=len(order.split())))
    places = assert_speakers(with_aiff_chunk("x.aiff", iff_chunk(b"CHAN", layout)), order)
    np.testing.assert_array_equal(samples("out.wav"), expected[:, places])
    convert("out.wav", "again.aiff")
    convert("again.aiff", "again.wav")
    assert Path("again.wav").read_bytes() == Path("out.wav").read_bytes()


@pytest.mark.leaks
@pytest.mark.parametrize("channels, mask", [(2, 0x30), (3, None), (6, None), (6, 0x3F), (8, None)])
def test_flac_speakers_are_those_of_the_flac_program(channels, mask):
    write_pcm("x.flac", channels=channels)
    if mask:
        shell(f"metaflac --set-tag=WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x{mask:04X} x.flac")
    convert("x.flac", "ours.wav")
    convert("ours.wav", "ours.flac")
    shell("flac -d x.flac -o theirs.wav && flac -d ours.flac -o again.wav &&"
          "flac --channel-map=none ours.wav -o accepted.flac")
    assert wav_mask("ours.wav") == wav_mask("theirs.wav") == wav_mask("again.wav")
    assert_same_audio("x.flac", "again.wav")


def test_flac_accepts_a_wav_of_many_channels_with_no_layout():
    convert(write_pcm("x.aiff", channels=6), "out.wav")
    assert wav_mask("out.wav") == 0
    shell("flac --channel-map=none out.wav")


@pytest.mark.parametrize("subtype", ["PCM_U8", "ULAW", "ALAW", "PCM_24", "FLOAT", "DOUBLE"])
def test_the_padding_of_aiff_is_no_sample(subtype):
    soundfile.write("x.wav", noise(1001), 11025, subtype)
    convert("x.wav", "out.aiff")
    np.testing.assert_allclose(samples("out.aiff"), samples("x.wav"), 0, 1e-15)
    assert (info("out.aiff")["length"], soundfile.info("out.aiff").samplerate) == (1001, 11025)
    data = Path("out.aiff").read_bytes()
    assert struct.unpack_from(">I", data, 4)[0] == len(data) - 8 and len(data) % 2 == 0


def test_the_padding_of_8svx_and_the_end_of_voc_are_no_samples():
    soundfile.write("x.voc", noise(1001), 8000, "ULAW")
    shell(f"sox {write_pcm('x.wav', 1001, 1)} x.8svx && sox -M x.wav x.wav stereo.8svx")
    assert info("x.8svx")["length"] == info("x.voc")["length"] == 1001
    assert "one after another" in run("info", "stereo.8svx", code=3).err


@pytest.mark.parametrize("law", ["ulaw", "alaw"])
def test_companding_agrees_with_libsndfile_on_every_sample(law):
    every = np.arange(-32767, 32768, dtype=np.int16)
    soundfile.write("linear.wav", every, 8000)
    soundfile.write("theirs.wav", every, 8000, law.upper())
    run("dwt", "linear.wav", "-f", "haar", "-J", 1, "--to", "npy", "-o", "bands/")
    meta = json.loads(Path("bands/meta.json").read_text())
    meta["original"]["companding"] = law
    Path("bands/meta.json").write_text(json.dumps(meta))
    assert run("idwt", "bands").bytes == Path("theirs.wav").read_bytes()


def test_a_voc_of_many_blocks_is_joined():
    pcm = np.arange(3000, dtype="<i2")

    def block(kind, body):
        return struct.pack("<I", kind | len(body) << 8) + body

    data = (b"Creative Voice File\x1A" + struct.pack("<3H", 26, 0x114, 0x111F)
            + block(9, struct.pack("<IBBH4x", 8000, 16, 1, 4) + pcm[:1000].tobytes())
            + block(2, pcm[1000:2000].tobytes()) + block(5, b"text\0")
            + block(2, pcm[2000:].tobytes()) + b"\0")
    Path("x.voc").write_bytes(data)
    convert("x.voc", "out.raw")
    assert Path("out.raw").read_bytes() == pcm.tobytes()
    assert_cut(data[:-100])


@pytest.mark.parametrize("container, subtype", [
    ("NIST", "PCM_16"), ("VOC", "PCM_16"), ("VOC", "PCM_U8"), ("SVX", "PCM_16"), ("AVR", "PCM_16"),
    ("WVE", "ALAW"), ("MPC2K", "PCM_16"), ("SDS", "PCM_16"), ("CAF", "PCM_16"), ("AIFF", "ULAW"),
    ("WAV", "MS_ADPCM"), ("RF64", "ALAW"), ("W64", "PCM_16")])
def test_a_cut_file_is_found_by_its_sizes(container, subtype):
    soundfile.write("x", noise(6000) / 2, 8000, subtype, format=container)
    data = Path("x").read_bytes()
    assert info("x")["length"] >= 6000
    assert_cut(data[:-4])
    result = run("info", "--json", "--allow-truncated", stdin=data[:len(data) * 3 // 4])
    assert result.err.count("truncated") == 1 and 3000 < json.loads(result.out)["length"] < 4600


def test_text_in_a_file_neither_hides_a_cut_nor_feigns_one():
    with_aiff_chunk(write_pcm("x.aiff"), iff_chunk(b"ANNO", b"long " * 1000))
    assert_cut(Path("x.aiff").read_bytes()[:-1000])
    with soundfile.SoundFile("x.flac", "w", 8000, 1) as audio:
        audio.comment = "\ndata : 100 (should be 50)"
        audio.write(noise(500))
    assert info("x.flac")["length"] == 500


@pytest.mark.parametrize("size", [9000, 16000, 200001])
def test_aiff_keeps_a_long_comment_and_stays_readable(size):
    comment = ("é ab" * size)[:size]
    assert convert(tagged_wav({b"ICMT": comment.encode()}), "out.aiff") == ""
    assert info("out.aiff")["tags"] == {"comment": comment}
    assert_same_audio("x.wav", "out.aiff")


def test_other_long_texts_of_aiff():
    with_aiff_chunk(write_pcm("x.aiff"), iff_chunk(b"NAME", "aé".encode() * 3000))
    assert info("x.aiff")["tags"] == {"title": "aé" * 3000}
    assert "title was cut to 7999 bytes" in convert("x.aiff", "out.aiff")
    assert_same_audio(write_pcm("x.wav"), "out.aiff")


@pytest.mark.parametrize("bands", ["b.npz", "b.csv", "b.wbs", "b/"])
def test_bands_with_many_tags_and_long_ones_are_read(bands):
    tags = {b"%04d" % n: b"tag" for n in range(1100)} | {b"ICMT": b"\x01," * 50000}
    run("dwt", tagged_wav(tags), "-o", bands)
    run("idwt", bands, "-o", "out.wav")
    assert info("out.wav")["tags"] == info("x.wav")["tags"] and len(info("x.wav")["tags"]) == 1101


def test_tags_that_metadata_cannot_hold_are_left_out_with_a_warning():
    tagged_wav({b"ICMT": b"\x01" * (3 << 20), b"INAM": b"kept"})
    assert "left out 1 tag" in convert("x.wav", "out.wav")
    assert info("out.wav")["tags"] == {"title": "kept"}


@pytest.mark.parametrize("size, trailer", [(0x7FFF0000, b""), (0x7FFFFFD3, b""),
                                           (0x7FFF0000, riff_chunk(b"LIST", b"INFO"))])
@pytest.mark.parametrize("frames", [1000, 32767])  # the second ends just before a block does
def test_the_streamed_wav_of_gstreamer_and_oggdec(size, trailer, frames):
    data = bytearray(Path(write_pcm("x.wav", frames)).read_bytes() + trailer)
    struct.pack_into("<I", data, 40, size)
    Path("streamed.wav").write_bytes(data)
    assert info("streamed.wav")["length"] == info(stdin=bytes(data))["length"] == frames


def test_the_streams_of_sox():
    write_pcm("x.wav", 10, 999, "PCM_32")  # its placeholder is rounded down to a whole frame
    assert info(stdin=shell("sox --ignore-length x.wav -t wav - | cat").stdout)["length"] == 10
    write_pcm("x.wav", subtype="PCM_24")
    piped = shell("sox --ignore-length x.wav -t aiff - | cat").stdout
    assert info(stdin=piped)["length"] == 1000


def id3_tag(body, version=3):
    return b"ID3" + bytes([version, 0, 0] + [len(body) >> n & 127 for n in (21, 14, 7, 0)]) + body


@pytest.fixture
def mp3():
    soundfile.write("x.mp3", noise(20000) / 2, 44100)
    return Path("x.mp3").read_bytes()


def test_tags_and_padding_around_an_mp3(mp3):
    title = id3_tag(b"TT2\0\0\5\0Song" + bytes(2000), version=2)
    picture = id3_tag(np.random.default_rng(0).bytes(20000))
    old_tag = b"TAG" + b"Song".ljust(124, b"\0") + b"\xFF"
    for data in [title + mp3, title + bytes(500) + mp3, title + picture + mp3,
                 title + mp3 + picture, mp3 + bytes(20000) + old_tag]:
        about = info(stdin=data)
        assert (about["length"], about["tags"]["title"]) == (20000, "Song")
    assert_cut(title + picture + mp3[:-1])


def test_an_mp3_whose_count_includes_its_first_frame_is_whole(mp3):
    data = bytearray(mp3)
    at = data.index(b"Xing") + 8
    struct.pack_into(">I", data, at, struct.unpack_from(">I", data, at)[0] + 1)
    assert info(stdin=bytes(data))["length"] == 20000
    assert_cut(mp3[:mp3.rindex(mp3[:2])])


def test_an_mp3_that_states_no_length_is_checked_by_its_frames(mp3):
    bare = mp3[mp3.index(mp3[:2], 64):]
    assert_cut(bare[:-10])
    middle = bare.index(bare[:2], len(bare) // 2)
    assert "may be damaged" in run("info", stdin=bare[:middle] + b"?" + bare[middle + 1:]).err


def test_an_mp3_is_read_beside_macintosh_resource_forks(mp3):
    Path(".AppleDouble").mkdir()
    assert info("x.mp3")["length"] == 20000


def test_the_mp3_decoder_prints_nothing(mp3):
    assert run("info", "-q", "--allow-truncated", stdin=mp3[:len(mp3) // 2]).err == ""


def test_an_ogg_with_a_page_missing_is_damaged():
    soundfile.write("x.ogg", noise(90000) / 2, 44100)
    pages = Path("x.ogg").read_bytes().split(b"OggS")
    assert "page is missing" in run("info", stdin=b"OggS".join(pages[:5] + pages[6:]), code=3).err
