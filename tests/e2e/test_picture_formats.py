"""Every format decodes to what an independent decoder makes of it."""

import base64
import io
import shutil
import struct
import subprocess
import textwrap
import urllib.parse

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps
from support.png_file import interlaced
from support.render_tool import need_decoder, over_white, refusal, render, saved


def sample(width=61, height=43, mode="RGB"):
    """Smooth, and like no turn or flip of itself."""
    y, x = np.mgrid[0:height, 0:width] / np.array([height, width])[:, None, None]
    planes = [x, y * y, 0.5 + 0.5 * np.sin(7 * x + 4 * y), 1 - x * y]
    picture = Image.fromarray((np.dstack(planes) * 255).astype(np.uint8))
    return picture if mode == "RGBA" else picture.convert("RGB").convert(mode)


def difference(a, b):
    return np.abs(over_white(a) - over_white(b))


def opened(data):
    picture = Image.open(io.BytesIO(data))
    return ImageOps.exif_transpose(picture)


def check_decodes(data, expected, tolerance=1):
    canvas = render(data, expected.size, fit="none").canvas
    assert difference(canvas, expected).max() <= tolerance


def imagemagick(path):
    """The samples as they are stored, with no gamma applied."""
    if not shutil.which("convert-im6") and not shutil.which("magick"):
        pytest.skip("ImageMagick is not installed")
    program = shutil.which("magick") or "convert-im6"
    command = [program, path, "-set", "colorspace", "sRGB", "-depth", "8", "rgba:-"]
    pixels = subprocess.run(command, capture_output=True, check=True).stdout
    return Image.frombytes("RGBA", Image.open(path).size, pixels)


def test_every_valid_file_of_pngsuite(shared):
    paths = [path for path in (shared / "images/pngsuite").glob("*.png") if path.name[0] != "x"]
    assert len(paths) == 162
    for path in paths:
        # Pillow clips 16-bit grey, and misses the transparent colour unless it has 8 bits.
        beyond_pillow = path.stem.endswith("g16") or path.stem[:2] == "tb"
        expected = imagemagick(path) if beyond_pillow else opened(path.read_bytes())
        canvas = render(path, expected.size, fit="none").canvas
        assert difference(canvas, expected).max() <= 1 + path.stem.endswith("a16"), path.name


def test_every_broken_file_of_pngsuite(shared):
    paths = list((shared / "images/pngsuite").glob("x*.png"))
    assert len(paths) == 14
    for path in paths:
        message = refusal(path)
        assert message.startswith("bad_image") and "damaged" in message, path.name


def test_every_file_of_bmp_suite(shared):
    paths = list((shared / "images/bmp").glob("*.bmp"))
    assert len(paths) == 27
    for path in paths:
        # Pillow lacks some masks and RLE4.
        beyond_pillow = "32bf" in path.stem or "rle" in path.stem
        if beyond_pillow:
            twin = {"pal4rle": "pal4", "pal8rle": "pal8"}.get(path.stem, "rgb24")
        expected = Image.open(path.with_stem(twin) if beyond_pillow else path)
        canvas = render(path, expected.size, fit="none").canvas
        assert difference(canvas, expected).max() <= 1, path.name


@pytest.mark.parametrize("kind", ["jpg", "png", "gif", "webp"])
def test_every_other_shared_picture(shared, kind):
    need_decoder(kind)
    folders = ("exif", "formats", "photos")
    paths = [path for name in folders for path in (shared / "images" / name).glob(f"*.{kind}")]
    assert paths
    for path in paths:
        expected = opened(path.read_bytes())
        profile = expected.info.get("icc_profile")
        if profile:
            need_decoder("icc")
            srgb = ImageCms.createProfile("sRGB")
            expected = ImageCms.profileToProfile(expected, io.BytesIO(profile), srgb, 1, "RGB")
        canvas = render(path, expected.size, fit="none").canvas
        assert difference(canvas, expected).max() <= (3 if profile else 1), path.name


KINDS = [
    *[("PNG", mode, {}) for mode in ("1", "L", "LA", "P", "RGB", "RGBA")],
    ("PNG", "P", {"transparency": 0}),
    *[("JPEG", mode, {}) for mode in ("L", "RGB", "CMYK")],
    ("JPEG", "RGB", {"progressive": True}),
    *[("BMP", mode, {}) for mode in ("1", "L", "P", "RGB")],
    *[("PPM", mode, {}) for mode in ("1", "L", "RGB")],
    ("GIF", "P", {"interlace": True}),
    ("GIF", "P", {"interlace": False, "transparency": 0}),
    ("GIF", "P", {"save_all": True, "append_images": [Image.new("P", (61, 43))]}),
    ("WEBP", "RGB", {}),
    ("WEBP", "RGBA", {"lossless": True}),
    ("WEBP", "RGB", {"save_all": True, "append_images": [Image.new("RGB", (61, 43))]}),
]


@pytest.mark.parametrize("kind, mode, settings", KINDS)
def test_what_pillow_writes(kind, mode, settings):
    need_decoder(kind)
    data = saved(sample(mode=mode), kind, **settings)
    check_decodes(data, opened(data))


@pytest.mark.parametrize("kind, mode, settings", [k for k in KINDS if "save_all" not in k[2]])
def test_a_file_that_is_cut_off_says_so(kind, mode, settings):
    need_decoder(kind)
    data = saved(sample(mode=mode), kind, **settings)
    for length in (13, len(data) // 2, len(data) - 9):
        assert "cut off" in refusal(data[:length]), length


@pytest.mark.parametrize("size", [(1, 1), (3, 2), (61, 43)])
@pytest.mark.parametrize("room", [(40, 30), (61, 43), (20, 90), (150, 150)])
def test_interlacing_changes_nothing(size, room):
    picture = sample(*size, "RGBA")
    for fit in ("cover", "none"):
        plain, woven = (render(d, room, fit=fit).canvas for d in (picture, interlaced(picture)))
        assert difference(plain, woven).max() <= 1


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_exif_orientation(kind, orientation):
    need_decoder(kind)
    exif = Image.Exif()
    exif[0x0112] = orientation
    data = saved(sample(), kind, exif=exif.tobytes())
    upright = opened(data)
    check_decodes(data, upright)
    for fit in ("contain", "none"):
        turned, plain = (render(d, (50, 50), fit=fit).canvas for d in (data, upright))
        assert difference(turned, plain).max() <= 2


@pytest.mark.parametrize(
    "settings", [{}, {"progressive": True}, {"progressive": True, "subsampling": 0}]
)
@pytest.mark.parametrize("width", [90, 180, 330, 700, 1203])
def test_a_jpeg_is_the_same_at_every_reduction(width, settings):
    picture = sample(width, width * 3 // 4)
    data = saved(picture, "JPEG", quality=92, **settings)
    assert difference(*(render(d, (60, 45)).canvas for d in (data, picture))).mean() < 2
    assert "cut off" in refusal(data[: len(data) * 4 // 5])


def test_a_large_progressive_jpeg_that_is_cut_off():
    data = saved(sample(2100, 2100), "JPEG", progressive=True)
    assert "cut off" in refusal(data[:-100])


def test_jpegs_as_webcams_write_them():
    data = saved(sample(), "JPEG")
    scan = data.index(b"\xff\xda")
    for odd in (data[:-2] + b"\0\0\0\0", data + b"\0" * 99, data[:scan] + b"\0\0" + data[scan:]):
        check_decodes(odd, opened(data))


def test_a_jpeg_with_a_hole_is_refused():
    data = saved(sample(400, 300), "JPEG")
    assert "damaged" in refusal(data[: len(data) // 2] + data[-200:])


def test_a_gif_frame_smaller_than_its_screen():
    need_decoder("gif")
    data = bytearray(saved(Image.new("L", (4, 4), 0), "GIF"))
    data[6:10] = struct.pack("<HH", 10, 8)
    frame = data.index(b",\0\0\0\0\4\0\4\0")
    data[frame + 1 : frame + 5] = struct.pack("<HH", 5, 1)
    assert render(bytes(data), (10, 8)).canvas.getbbox() == (5, 1, 9, 5)


@pytest.mark.parametrize(
    "data",
    [
        b"P1\n# a comment\n2 2\n1 0\n0 1\n",
        b"P1 2 2 1001",
        b"\xef\xbb\xbfP1\r\n2 2\r\n10\r\n01\r\n",
        b"P2\n2 2 # size\n7\n0 7\n7 0",
        b"P3\r\n2 2\r\n1000\r\n0 0 0 1000 1000 1000\r\n1000 1000 1000 0 0 0\r\n",
        "P1\r\n2 2\r\n10\r\n01\r\n".encode("utf-16"),
        b"P4\n2 2\n\x80\x40",
        b"P5\r\n2 2\r\n255\r\n\0\xff\xff\0",
        b"P5 2 2 65535\n\0\0\xff\xff\xff\xff\0\0",
    ],
)
def test_netpbm_as_people_write_it(data):
    check_decodes(data, Image.frombytes("L", (2, 2), b"\0\xff\xff\0"), tolerance=0)


def bmp_file(size, bits, compression, extra, pixels):
    header = struct.pack("<IiiHHIIIIII", 40, *size, 1, bits, compression, 0, 0, 0, 0, 0)
    return b"BM" + struct.pack("<III", 0, 0, 54 + len(extra)) + header + extra + pixels


def test_bmp_runs_and_alpha():
    palette = b"\0\0\0\0\0\0\xff\0"
    runs = b"\2\1" b"\0\2\1\1" b"\1\0" b"\0\1"  # two red; move right and up; one black; the end
    canvas = render(bmp_file((4, 2), 8, 1, palette, runs), (4, 2)).canvas
    clear, red, black = (0, 0, 0, 0), (255, 0, 0, 255), (0, 0, 0, 255)
    assert list(canvas.getdata()) == [clear, clear, clear, black, red, red, clear, clear]

    masks = struct.pack("<IIII", 0xFF, 0xFF00, 0xFF0000, 0xFF000000)
    canvas = render(bmp_file((1, -2), 32, 6, masks, b"\xff\0\0\xff\xff\xff\0\0"), (1, 2)).canvas
    assert list(canvas.getdata()) == [red, clear]


@pytest.mark.parametrize(
    "form",
    [
        lambda data: "\r\n".join(textwrap.wrap(base64.b64encode(data).decode(), 76)) + "\r\n",
        lambda data: base64.urlsafe_b64encode(data).decode().rstrip("="),
        lambda data: "data:image/jpeg;base64," + base64.b64encode(data).decode(),
        lambda data: "data:," + urllib.parse.quote(data),
    ],
)
@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_forms_of_base64(kind, form):
    data = saved(sample(), kind)
    assert difference(render(None, image=form(data)).canvas, render(data).canvas).max() == 0


@pytest.mark.parametrize(
    "fit, size, box",
    [
        ("contain", (100, 75), (0, 12)),
        ("cover", (133, 100), (-16, 0)),
        ("stretch", (100, 100), (0, 0)),
    ],
)
@pytest.mark.parametrize("width", [40, 120, 400, 1604])
def test_fits_agree_with_a_bicubic_filter(fit, size, box, width):
    picture = sample(width, width * 3 // 4)
    expected = Image.new("RGBA", (100, 100))
    expected.paste(picture.resize(size, Image.BICUBIC), box)
    assert difference(render(picture, (100, 100), fit=fit).canvas, expected).max() <= 2


def test_fine_stripes_do_not_alias():
    stripes = Image.fromarray(np.tile(np.array([0, 255, 255], np.uint8), (30, 467)))
    row = over_white(render(stripes, (200, 4), fit="stretch").canvas)[2, 2:-2]
    assert np.ptp(row) < 12


@pytest.mark.parametrize("size", [(1, 30000), (30000, 1), (1, 1)])
@pytest.mark.parametrize("fit", ["contain", "cover", "stretch", "none"])
def test_a_flat_colour_survives_any_shape(size, fit):
    canvas = render(Image.new("RGB", size, (255, 7, 130)), (33, 20), fit=fit).canvas
    assert set(canvas.getdata()) - {(0, 0, 0, 0)} == {(255, 7, 130, 255)}


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_rotate_is_clockwise(degrees):
    turned = sample().rotate(-degrees, expand=True)
    assert difference(render(sample(), turned.size, rotate=degrees).canvas, turned).max() == 0


def test_small_art_grows_without_blur():
    art = Image.fromarray(np.random.default_rng(1).random((25, 25)) > 0.5)
    for side in (200, 152):
        canvas = render(art, (side, side)).canvas
        assert len(set(canvas.getdata())) == 2
        assert difference(canvas.resize(art.size, Image.NEAREST), art).max() == 0
