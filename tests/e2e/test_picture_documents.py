"""HEIC, AVIF, TIFF and PDF, and ICC profiles in any format."""

import base64
import gzip
import io
import struct
from pathlib import Path

import cairo
import numpy as np
import pytest
from PIL import Image, ImageCms
from support.render_tool import BLACK, WHITE, need_decoder, over_white, refusal, render, saved

# quarters.heic has a thumbnail of half its size, and the white of quarters.avif is transparent.
FILES = Path(__file__).with_name("pictures")
COLORS = [[(0, 0, 0), (255, 0, 0)], [(0, 0, 255), (255, 255, 255)]]
QUARTERS = Image.fromarray(np.array(COLORS, np.uint8)).resize((256, 128), Image.Resampling.NEAREST)


def quarters_of(canvas):
    pixels = over_white(canvas)
    height, width = pixels.shape[:2]
    return pixels[height // 4 :: height // 2, width // 4 :: width // 2]


def pdf(pages=1):
    out = io.BytesIO()
    with cairo.PDFSurface(out, 192, 96) as surface:
        context = cairo.Context(surface)
        for page in range(pages):
            context.rectangle(96 * page, 0, 96, 48)
            context.fill()
            context.move_to(4, 84)
            context.set_font_size(30)
            context.show_text("Words")
            context.show_page()
    return out.getvalue()


def file_of(kind):
    need_decoder(kind)
    square = (
        b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><path d="M0 0h1v1H0"/></svg>'
    )
    made = {"tiff": saved(QUARTERS, "TIFF"), "pdf": pdf(), "svgz": gzip.compress(square)}
    return made.get(kind) or (FILES / f"quarters.{kind}").read_bytes()


KINDS = ["heic", "avif", "tiff", "pdf", "svgz"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_confined_worker_reads_it(daemon, kind):
    glass = daemon.preview(image=base64.b64encode(file_of(kind)).decode(), fit="stretch")
    assert glass.getpixel((50, 50)) == (0, 0, 0) and glass.getpixel((190, 190)) == (255, 255, 255)


@pytest.mark.parametrize("kind", KINDS)
def test_cut_off(kind):
    data = file_of(kind)
    for length in (60, len(data) // 2):
        message = refusal(data[:length])
        assert message.startswith("bad_image") and "cut off" in message


@pytest.mark.parametrize("kind", ["heic", "avif"])
@pytest.mark.parametrize("size", [(256, 128), (64, 32)])
def test_heif(kind, size):
    canvas = render(file_of(kind), size).canvas
    assert abs(quarters_of(canvas) - COLORS).max() < 12
    assert canvas.getpixel((size[0] - 4, size[1] - 4))[3] == (255 if kind == "heic" else 0)


@pytest.mark.parametrize(
    "mode, settings",
    [
        ("RGB", {"compression": "tiff_lzw"}),
        ("RGBA", {"compression": "tiff_adobe_deflate"}),
        ("1", {"compression": "group4"}),
        ("P", {"compression": "packbits"}),
        ("CMYK", {}),
        ("L", {"save_all": True, "append_images": [Image.new("L", (9, 9))]}),
    ],
)
def test_tiff(mode, settings):
    need_decoder("tiff")
    picture = QUARTERS.resize((512, 256)).convert(mode)  # of several strips
    canvas = render(saved(picture, "TIFF", **settings), picture.size).canvas
    assert (over_white(canvas) == over_white(picture)).all()


@pytest.mark.parametrize("orientation, turn", [(3, 180), (6, -90), (8, 90)])
def test_a_tiffs_orientation(orientation, turn):
    need_decoder("tiff")
    upright = QUARTERS.rotate(turn, expand=True)
    canvas = render(saved(QUARTERS, "TIFF", tiffinfo={274: orientation}), upright.size).canvas
    assert (over_white(canvas) == over_white(upright)).all()


def test_a_huge_tiff_is_refused_by_its_header():
    data = file_of("tiff")
    for tag, length in ((256, 256), (257, 128), (278, 128)):
        data = data.replace(*(struct.pack("<HHII", tag, 4, 1, n) for n in (length, 20000)))
    assert "100 megapixels" in refusal(data)


def test_the_first_page_of_a_pdf():
    need_decoder("pdf")
    one, two = render(pdf(), (400, 200)), render(pdf(2), (400, 200))
    assert (one.inks[:100, :200] == BLACK).all() and (one.inks[:100, 200:] == WHITE).all()
    assert 0.05 < (one.inks[110:] == BLACK).mean() < 0.2
    assert (one.inks == two.inks).all() and not one.messages and "2 pages" in two.messages
    assert render(pdf(), (400, 400), fit="none").canvas.getbbox() == (72, 136, 328, 264)


def test_a_gzip_bomb_is_too_large():
    need_decoder("svg")
    assert refusal(gzip.compress(b"<svg>" + b" " * 40_000_000, 1)).startswith("too_large")


SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
RED_IS_GREEN = SRGB.replace(b"rXYZ", b"....").replace(b"gXYZ", b"rXYZ").replace(b"....", b"gXYZ")


def profile(space, connection, tag, data):
    """An ICC profile of version 2, with one tag."""
    kind = b"prtr" if space == b"CMYK" else b"mntr"
    head = struct.pack(">I4xB3x", 144 + len(data), 2) + kind + space + connection + SRGB[24:128]
    return head + struct.pack(">I4sII", 1, tag, 144, len(data)) + data


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "WEBP", "TIFF"])
def test_a_profile_is_applied(kind):
    need_decoder(kind)
    need_decoder("icc")
    result = render(saved(QUARTERS, kind, icc_profile=RED_IS_GREEN), (128, 64))
    assert abs(quarters_of(result.canvas) - [[(0, 0, 0), (0, 255, 0)], COLORS[1]]).max() < 12
    assert not result.messages


def test_grey_and_cmyk_profiles():
    need_decoder("icc")
    linear = profile(b"GRAY", b"XYZ ", b"kTRC", b"curv" + bytes(8))
    half = saved(Image.new("L", (8, 8), 128), icc_profile=linear)
    assert abs(quarters_of(render(half).canvas) - 188).max() <= 2

    # A press on which cyan prints black, and nothing else prints at all.
    unit = struct.pack(">9i", *(65536 * (i % 4 == 0) for i in range(9)))
    corners = bytes([255, 128, 128] * 8 + [0, 128, 128] * 8)
    ramp = bytes(range(256))
    table = b"mft1" + bytes([0, 0, 0, 0, 4, 3, 2, 0]) + unit + ramp * 4 + corners + ramp * 3
    press = profile(b"CMYK", b"Lab ", b"A2B0", table)
    seen = quarters_of(
        render(saved(QUARTERS.convert("CMYK"), "JPEG", icc_profile=press), (128, 64)).canvas
    )
    assert seen[1, 0].max() < 16 and seen[0, 1].min() > 240


def test_an_srgb_profile_leaves_every_colour_exact():
    need_decoder("icc")
    noise = Image.fromarray(np.random.RandomState(0).randint(0, 256, (64, 64, 3), np.uint8))
    canvas = render(saved(noise, icc_profile=SRGB), noise.size).canvas
    assert (over_white(canvas) == over_white(noise)).all()


def test_a_damaged_profile_is_named_and_the_picture_shown():
    result = render(saved(QUARTERS, "JPEG", icc_profile=RED_IS_GREEN[:150]), (128, 64))
    assert "ICC profile is ignored" in result.messages
    assert abs(quarters_of(result.canvas) - COLORS).max() < 12
