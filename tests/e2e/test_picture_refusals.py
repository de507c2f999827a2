"""What is no picture is named, what is too large is refused, and the daemon serves on."""

import base64
import gzip
import os
import shutil
import struct
import subprocess

import pytest
from PIL import Image
from support.daemon import BUILD
from support.pictures import art, decode, png_bytes, same
from support.png_file import png_file
from support.render_tool import need_decoder, refusal, saved

PNG = png_bytes(art(200, 200))
DOT = Image.new("RGB", (1, 1))
PAGE = "<!DOCTYPE html>\n<html><head><title>404 Not\nFound</title></head><body><svg/></body></html>"

WRONG_FILES = {
    "is empty": b"",
    "empty but for blanks": b"\r\n",
    'HTML page ("404 Not Found")': PAGE.encode(),
    "HTML page": PAGE.encode("utf-16"),
    "XML": b'<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>',
    "HEIC": b"\0\0\0\x18ftypheic\0\0\0\0mif1heic",
    "HEIF": b"\0\0\0\x18ftypmif1\0\0\0\0mif1heic",
    "AVIF": b"\0\0\0\x1cftypavif\0\0\0\0avifmif1miaf",
    "video": b"\0\0\0\x18ftypisom\0\0\0\0isommp41",
    "PDF": saved(DOT, "PDF")[:99],
    "TIFF": saved(DOT, "TIFF")[:40],
    "ICO": saved(DOT.resize((16, 16)), "ICO"),
    "gzip": gzip.compress(PNG),
    "JSON": b'\xef\xbb\xbf{"error": "unauthorized"}',
    "text, not a picture": b"BMW is in the garage, and charging",
    "401: Unauthorized": b"401: Unauthorized",
    "decode it once more": base64.b64encode(PNG),
    "HTTP response": b"HTTP/1.1 200 OK\r\nContent-Type: image/png\r\n\r\n" + PNG,
    "Git LFS": b"version https://git-lfs.github.com/spec/v1\noid sha256:00\n",
    "handled as text": PNG.decode(errors="replace").encode(),
    "PNG file is cut off": PNG[:5],
    "PNG file is damaged": PNG[:60] + b"x" + PNG[61:],
    "PGM file is damaged": b"P2 1 1 9 10\n",
    "0×5": b"P5 0 5 255\n",
    "starts with the bytes 01 02 03 04": bytes(range(1, 200)),
}


@pytest.mark.parametrize("words", WRONG_FILES)
def test_a_wrong_file_is_named(words):
    message = refusal(WRONG_FILES[words])
    assert message.startswith("bad_image: ") and words in message


@pytest.mark.parametrize(
    "value, words",
    [
        ("/home/pi/photo.jpg", "path or a URL"),
        ("C:\\Pictures\\cat.jpeg", "path or a URL"),
        ("photo.png", "path or a URL"),
        ("https://example.org/snapshot?id=3", "path or a URL"),
        (str(base64.b64encode(PNG)), "Python"),
        ("{{ picture }}", "not base64"),
        ("", "empty"),
        (7, "not a number"),
        ({"path": "x"}, "not another object"),
        ({"fd": True}, "SCM_RIGHTS"),
    ],
)
def test_a_wrong_value_is_named(value, words):
    assert words in refusal(None, image=value)


def test_a_format_that_is_left_out_names_its_package(tmp_path):
    installed = subprocess.run(["grep", "^prefix = ", BUILD / "Makefile"], capture_output=True)
    if os.path.exists(installed.stdout.split()[-1] + b"/libexec/epaperd/render-gif.so"):
        pytest.skip("an installed module would be found")
    tool = shutil.copy(BUILD / "render-tool", tmp_path)
    DOT.save(tmp_path / "dot.gif")
    done = subprocess.run([tool, "-f", tmp_path / "dot.gif"], capture_output=True, text=True)
    assert done.stderr.startswith("bad_image") and "libgif-dev" in done.stderr


def test_a_library_that_is_missing_names_its_package(tmp_path):
    tool = shutil.copy(BUILD / "render-tool", tmp_path)
    for module, file, package in [
        ("tiff", saved(DOT, "TIFF"), "libtiff6"),
        ("icc", saved(DOT, "JPEG", icc_profile=b"any"), "liblcms2-2"),
    ]:
        (tmp_path / f"render-{module}.so").write_text("It does not load, as without its library.")
        (tmp_path / "picture").write_bytes(file)
        shutil.copy(BUILD / "render-jpeg.so", tmp_path)
        done = subprocess.run([tool, "-f", tmp_path / "picture"], capture_output=True, text=True)
        assert f"install {package}" in done.stderr and done.returncode == (module == "tiff")


def claiming(kind, side):
    """A tiny file whose header says that it is side × side."""
    if kind == "PNG":
        return png_file((side, side), b"\0" * 99)
    if kind == "PPM":
        return b"P6 %d %d 255\n\0\0\0" % (side, side)
    data = bytearray(saved(DOT, kind, **{"lossless": True, "progressive": True}))
    at, size = {
        "JPEG": (data.find(b"\xff\xc2") + 5, struct.pack(">HH", side, side)),
        "GIF": (6, struct.pack("<HH", side, side)),
        "BMP": (18, struct.pack("<ii", side, side)),
        "WEBP": (21, struct.pack("<I", (min(side, 16384) - 1) * 0x4001)),
    }[kind]
    data[at : at + len(size)] = size
    return bytes(data)


def send(daemon, data, **options):
    return daemon.request("preview", image=base64.b64encode(data).decode(), **options)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "BMP", "WEBP", "PPM"])
def test_over_100_megapixels_is_too_large(daemon, kind):
    need_decoder(kind)
    for side in (10001, 60000):
        error = send(daemon, claiming(kind, side))["error"]
        assert error["code"] == "too_large" and "100 megapixels" in error["message"]
    assert send(daemon, PNG)["ok"]


def test_a_side_has_a_limit_too():
    assert "for one side" in refusal(png_file((90_000_000, 1), b"\0"))


def test_100_megapixels_fit_in_little_memory(start):
    daemon = start(settings={"render.memory": 24, "render.timeout": "100s"})
    half = png_file((10000, 10000), (b"\0" + b"\0" * 625 + b"\xff" * 625) * 10000, depth=1)
    expected = Image.new("1", (200, 200), 1)
    expected.paste(0, (0, 0, 100, 200))
    assert same(decode(send(daemon, half)["png"]), expected)


def test_a_progressive_jpeg_fits_in_little_memory_unless_it_must_be_whole(start):
    daemon = start(settings={"render.memory": 24, "render.timeout": "100s"})
    data = saved(Image.new("RGB", (4000, 3000)), "JPEG", progressive=True)
    assert send(daemon, data)["ok"]
    if not daemon.worker_is_capped():
        pytest.skip("a sanitizer or an emulator leaves no room for a cap")
    reply = send(daemon, data, fit="none")
    assert reply["error"]["code"] == "too_large" and "render.memory" in reply["error"]["message"]


def test_a_passed_file_is_read_from_its_start_and_left_as_it_was(daemon):
    with os.fdopen(os.memfd_create("picture"), "r+b", 0) as file, daemon.connect() as connection:
        file.write(PNG)
        file.seek(17)
        connection.send({"cmd": "preview", "image": {"fd": True}}, [file.fileno()])
        assert same(decode(connection.receive()["png"]), art(200, 200))
        assert file.tell() == 17


def test_a_descriptor_that_cannot_be_read(daemon, tmp_path):
    with open(tmp_path / "picture", "wb", 0) as file, daemon.connect() as connection:
        file.write(PNG)
        connection.send({"cmd": "preview", "image": {"fd": True}}, [file.fileno()])
        assert "not open for reading" in connection.receive()["error"]["message"]
