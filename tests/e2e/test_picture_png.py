"""PNG files that are odd but whole are shown, and damage is named."""

import io
import zlib

import numpy as np
import pytest
from PIL import Image
from support.pictures import png_bytes
from support.png_file import COLOR_TYPES, chunk, png_file
from support.render_tool import BLACK, over_white, refusal, render

SIZE = (67, 45)
END = chunk(b"IEND", b"")
NOTE = chunk(b"tEXt", b"Comment\0made for a test")


def noise(mode, filters, size=SIZE, spread=256):
    """Any bytes are a picture, once each row names a filter."""
    rows = np.random.default_rng(1).integers(0, spread, (size[1], 1 + size[0] * len(mode)))
    rows[:, 0] = np.resize(filters, size[1])
    return rows.astype(np.uint8).tobytes()


def with_chunks(*chunks, mode="RGB", size=SIZE):
    """The signature and the header, and then these."""
    return png_file(size, b"", color=COLOR_TYPES[mode])[:33] + b"".join(chunks)


def check_decodes(data, like=None):
    expected = Image.open(io.BytesIO(like or data))
    canvas = render(data, expected.size, fit="none").canvas
    rounding = "A" in expected.mode
    assert np.abs(over_white(canvas) - over_white(expected)).max() <= rounding


STREAM = zlib.compress(noise("RGB", range(5)))
DATA = chunk(b"IDAT", STREAM)
CLEAN = with_chunks(DATA, END)


@pytest.mark.parametrize("mode", COLOR_TYPES)
def test_each_colour_type(mode):
    for size in (SIZE, (1, 5)):
        check_decodes(png_file(size, noise(mode, range(5), size), color=COLOR_TYPES[mode]))


@pytest.mark.parametrize("piece", [1, 3, 50, 10**6])
@pytest.mark.parametrize("spread", [1, 256])
def test_a_wrong_checksum_is_passed_over_wherever_the_chunks_end(piece, spread):
    good = zlib.compress(noise("RGB", [0], spread=spread))
    bad = good[:-4] + b"\xff" * 4
    pieces = [chunk(b"IDAT", bad[i : i + piece]) for i in range(0, len(bad), piece)]
    check_decodes(with_chunks(*pieces, END), like=with_chunks(chunk(b"IDAT", good), END))


@pytest.mark.parametrize("box, outlined", [(50, False), (100, True)])
def test_white_on_transparency_gets_no_outline_in_art_of_the_panels_size(box, outlined):
    picture = Image.new("RGBA", (50, 50))
    picture.paste("white", (5, 5, 45, 25))
    picture.paste("black", (5, 35, 25, 45))
    upper_half = render(png_bytes(picture), (box, box)).inks[: box // 2]
    assert (upper_half == BLACK).any() == outlined


def test_a_transparent_colour():
    rows = zlib.compress(noise("RGB", [0], spread=2))
    check_decodes(with_chunks(chunk(b"tRNS", bytes(6)), chunk(b"IDAT", rows), END))


@pytest.mark.parametrize(
    "chunks",
    [
        [*(chunk(b"IDAT", STREAM[i : i + 7]) for i in range(0, len(STREAM), 7)), END],
        [chunk(b"IDAT", b""), DATA, chunk(b"IDAT", b""), END],
        [NOTE, DATA, NOTE, END],
        [DATA, NOTE[:-1] + b"?", END],
        [DATA, END, b"\r\n<!-- a web server's footer -->"],
        [chunk(b"IDAT", STREAM[:-4] + bytes(4)), END],
        [chunk(b"IDAT", zlib.compress(zlib.decompress(STREAM) + bytes(999))), END],
    ],
    ids=["split", "empty", "notes", "broken note", "trailer", "no checksum", "surplus rows"],
)
def test_oddities_that_leave_the_picture_whole(chunks):
    check_decodes(with_chunks(*chunks), like=CLEAN)


@pytest.mark.parametrize(
    "chunks, words",
    [
        ([DATA[:-1] + bytes([DATA[-1] ^ 1]), END], "CRC error"),
        ([chunk(b"IDAT", zlib.compress(noise("RGB", [0, 5]))), END], "filter"),
        ([chunk(b"IDAT", zlib.compress(zlib.decompress(STREAM)[:-1])), END], "Not enough"),
        ([chunk(b"IDAT", STREAM[:99]), NOTE, chunk(b"IDAT", STREAM[99:]), END], "Not enough"),
        ([DATA], "cut off"),
        ([b"\x7f\xff\xff\xff" + DATA[4:], END], "cut off"),
    ],
)
def test_damage_is_named(chunks, words):
    assert words in refusal(with_chunks(*chunks))
