"""SVG: drawn at the panel's size, read as editors save it, and closed to the outside."""

import base64
import select
import socket

import numpy as np
import pytest
from PIL import Image
from support.render_tool import BLACK, WHITE, attempt, need_decoder, refusal, render, saved

BOX = '<rect x="0" y="0" width="10" height="10"/>'


@pytest.fixture(autouse=True)
def svg_built():
    need_decoder("svg")


def svg(body, size='viewBox="0 0 20 10"', prolog=""):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xi="http://www.w3.org/2001/XInclude"'
    return f"{prolog}<svg {spaces} {size}>{body}</svg>"


@pytest.mark.parametrize(
    "size, fit, box",
    [
        ('viewBox="0 0 20 10"', "contain", (0, 50, 100, 150)),
        ('viewBox="0 0 20 10"', "cover", (0, 0, 100, 200)),
        ('viewBox="0 0 20 10"', "stretch", (0, 0, 100, 200)),
        ('width="20" height="10"', "none", (90, 95, 100, 105)),
        ('width="100%" height="100%" viewBox="0 0 20 10"', "contain", (0, 50, 100, 150)),
        ('width="90000" height="45000" viewBox="0 0 20 10"', "contain", (0, 50, 100, 150)),
        ("", "contain", (0, 0, 200, 200)),
    ],
)
def test_size_and_fit(size, fit, box):
    canvas = render(svg(BOX, size).encode(), fit=fit).canvas
    assert canvas.getbbox() == box
    assert canvas.crop(box).getcolors() == [((box[2] - box[0]) * (box[3] - box[1]), (0, 0, 0, 255))]


def test_as_editors_save_it():
    def text(encoding):
        prolog = f'<?xml version="1.0" encoding="{encoding}"?>\n<!-- <html> café -->\n'
        return svg(BOX + '<text x="10" y="7" font-size="6">é°</text>', prolog=prolog)

    clean = render(text("UTF-8").encode()).canvas.tobytes()
    for data in (
        text("UTF-8").replace("\n", "\r\n").encode("utf-8-sig"),
        text("UTF-8").encode("utf-16"),
        text("UTF-8").encode("latin-1"),
        text("ISO-8859-1").encode("latin-1"),
        b"\n  " + text("UTF-8").encode() + b"\n\n",
    ):
        assert render(data).canvas.tobytes() == clean
    assert render(None, image=text("UTF-8")).canvas.tobytes() == clean


def test_broken_and_cut_off():
    assert "damaged" in refusal(svg("<g>").encode())
    assert "cut off" in refusal(svg(BOX).encode()[:-9])


def test_an_embedded_picture_is_drawn():
    link = "data:image/png;base64," + base64.b64encode(saved(Image.new("L", (4, 4)))).decode()
    result = render(svg(f'<image href="{link}" width="10" height="10"/>').encode())
    assert result.inks[100, 50] == BLACK and not result.messages


def test_nothing_outside_is_loaded(tmp_path, monkeypatch):
    """Each of these would put black on the page, or knock at the test's own listener."""
    Image.new("L", (4, 4)).save(tmp_path / "black.png")
    (tmp_path / "black.svg").write_text(svg('<rect id="a" width="10" height="10"/>'))
    (tmp_path / "black.css").write_text("rect { fill: black !important }")
    (tmp_path / "black.txt").write_text(BOX)
    monkeypatch.chdir(tmp_path)
    blank = '<rect width="10" height="10" fill="none"/>'

    with socket.create_server(("127.0.0.1", 0)) as listener:
        web = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        for base in ("", f"{tmp_path}/", f"file://{tmp_path}/", web):
            picture = render(svg(f'<image href="{base}black.png" width="9" height="9"/>').encode())
            assert (picture.inks == WHITE).all() and "left out" in picture.messages
            for text in (
                svg(f'<use href="{base}black.svg#a"/>'),
                svg(f'<style>@import url("{base}black.css");</style>{blank}'),
                svg(f'<xi:include href="{base}black.svg"><xi:fallback/></xi:include>'),
                svg("&box;", prolog=f'<!DOCTYPE svg [<!ENTITY box SYSTEM "{base}black.txt">]>'),
            ):
                result = attempt(text.encode(), (200, 200), False, {})
                assert (
                    result.startswith("bad_image")
                    if isinstance(result, str)
                    else (result.inks == WHITE).all()
                )
        assert not select.select([listener], [], [], 0)[0]


@pytest.mark.parametrize(
    "body, words",
    [
        ('<use href="icons.svg#sun"/>', "symbol in another file"),
        ('<path d="M0 5h20" stroke="var(--line)"/>', "var()"),
        ("<flowRoot><flowPara>Words</flowPara></flowRoot>", "flowRoot"),
        ("<foreignObject><div>Words</div></foreignObject>", "foreignObject"),
        ('<text><textPath href="#a">Words</textPath></text>', "textPath"),
        ("<script>draw()</script>", "script"),
        ('<circle r="4" fill="url(paints.svg#a)"/>', "url()"),
        ("<style>@font-face { font-family: A }</style>", "font"),
    ],
)
def test_what_is_lost_is_named(body, words):
    (warning,) = render(svg(BOX + body).encode()).messages.splitlines()
    assert words in warning


def test_links_within_the_file_are_no_loss():
    body = """<linearGradient id="g"><stop/></linearGradient><use href="#a" x="10"/>
        <rect id="a" width="5" height="5" fill="url(#g)" style="stroke: url('#g')"/>"""
    assert not render(svg(body).encode()).messages


@pytest.mark.parametrize("body", ["", '<rect width="20" height="20" fill="#fff"/>'])
def test_a_blank_drawing_is_named(body):
    assert "blank" in render(svg(body, 'viewBox="0 0 20 20"').encode()).messages


def test_a_picture_that_wipes_the_panel_is_not_called_blank():
    assert not render(Image.new("L", (200, 200), 255)).messages
    assert "blank" in render(Image.new("L", (200, 200), 251)).messages


WHITE_DISC = '<circle cx="5" cy="5" r="4" fill="#fff"/>'


def test_white_art_on_transparency_stays_visible():
    assert render(svg(WHITE_DISC).encode()).inks[100, 50] == BLACK
    inverted = render(svg(WHITE_DISC).encode(), invert=True).inks
    assert inverted[100, 50] == WHITE and inverted[0, 0] == BLACK

    beside = render(svg(WHITE_DISC + '<circle cx="15" cy="5" r="4"/>').encode()).inks
    assert list(np.flatnonzero(beside[100, :100] == BLACK)) == [10, 89]


@pytest.mark.parametrize("ground, ink", [("white", BLACK), ("black", WHITE)])
def test_white_art_in_a_drawing_shows_on_either_ground(ground, ink):
    commands = [["set_source", ground], ["paint"], {"op": "image", "image": svg(WHITE_DISC)}]
    assert render(None, draw=commands).inks[100, 50] == ink
