"""The content `text`."""

import subprocess

import numpy as np
import pytest

from support.daemon import BW, run
from support.pictures import same
from support.render_tool import BLACK, RED, WHITE, refusal
from support.screens import SIZES, bands, ink_box, inks, screen, trimmed

PROSE = "The quick brown fox jumps over the lazy dog, and then it rests for a while."
DF = """\
Filesystem      Size  Used Avail Use% Mounted on
/dev/root        29G  4.1G   24G  15% /
/dev/mmcblk0p1  255M   51M  205M  20% /boot/firmware
"""


def need_font_for(character):
    found = subprocess.run(["fc-list", f":charset={ord(character):x}"], capture_output=True)
    if not found.stdout:
        pytest.skip(f"no font has {character}")


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("text", ["7", "12:34", "Back in 10 minutes", PROSE])
def test_text_is_the_largest_that_fits(size, text):
    fitted = inks(size, text=text)
    left, top, right, bottom = ink_box(fitted)
    assert min(left, top, size[0] - right, size[1] - bottom) > 0
    assert max((right - left) / size[0], (bottom - top) / size[1]) > 0.7


def test_no_larger_size_keeps_the_word_whole():
    fitted = inks(text="Temperature")
    whole = [n for n in range(24, 36) if len(bands(inks(text="Temperature", size=n) > 0)) == 1]
    assert 24 < max(whole) < 35
    assert (fitted == inks(text="Temperature", size=max(whole))).all()


def test_a_word_too_long_for_any_size_is_broken_and_not_lost():
    assert len(bands(inks(text="0123456789" * 8) == BLACK)) > 3


def test_what_does_not_fit_is_cut_with_an_ellipsis_and_a_warning():
    result = screen((200, 24), text="one two three extraordinary", size=20)
    assert "was cut" in result.messages
    assert np.array_equal(
        trimmed(result.inks),
        trimmed(inks((200, 24), text="one two three…", size=20)),
    )


def test_a_whole_book_is_cut_not_refused():
    assert "was cut" in screen(text=PROSE * 20_000).messages


@pytest.mark.parametrize("dither", ["auto", "floyd-steinberg", "ordered"])
def test_text_is_pure_ink_before_quantising_and_never_dithered(dither):
    result = screen(text=PROSE, size=10, color="gray", dither=dither)
    grey = np.asarray(result.canvas.convert("L"))
    assert set(np.unique(grey)) == {0, 255}
    assert ((grey == 0) == (result.inks == BLACK)).all()


def test_small_letters_have_even_stems_and_do_not_touch():
    ink = trimmed(inks(text="minimum hill", size=10)) == BLACK
    stems = bands(ink[-2:-1].T)
    assert [end - start for start, end in stems] == [1] * 20


def test_alignment():
    boxes = {side: ink_box(inks(text="Hi", size=20, align=side)) for side in ("left", "right")}
    left, _, right, _ = ink_box(inks(text="Hi", size=20))
    assert boxes["left"][0] < 10 and boxes["right"][2] > 190 and abs(left + right - 200) <= 2


def test_a_clock_keeps_its_place():
    changed = inks(text="12:34") != inks(text="12:35")
    assert changed.any() and not changed[:, :150].any()


@pytest.mark.parametrize("size", [(200, 200), (250, 122), (400, 300)])
def test_mono_keeps_columns(size):
    ink = inks(size, text=DF.replace("%", "|"), mono=True) == BLACK
    bars = ink[ink_box(ink.astype(int))[1] :].sum(axis=0)
    lines = bands(inks(size, text=DF, mono=True) == BLACK)
    assert len(lines) == 3
    assert bars.max() >= sum(bottom - top for top, bottom in lines) - 1


def test_mono_says_when_lines_are_too_long():
    assert "rotated by 90" in screen((122, 250), text=DF, mono=True).messages


def test_wide_characters_take_two_columns():
    need_font_for("你")
    ink = inks(text="你好 H\nabcd H", mono=True, size=20) == BLACK
    ends = [np.flatnonzero(ink[top:bottom].any(axis=0))[-1] for top, bottom in bands(ink)]
    assert len(ends) == 2 and ends[0] == ends[1]


@pytest.mark.parametrize(
    "printed",
    [
        "\x1b[1;31mok\x1b[0m      1\x1b[K\nno      2",
        "\x1b]8;;http://localhost\x1b\\ok\x1b]8;;\a\x1b(B      1\nno      2",
        "ok\t1\nno\t2",
        "\ufeffok      1  \r\nno      2\r\n\r\n",
        "\no\bok\bk      1\a\nno      2\x1b[",
    ],
)
def test_terminal_output_is_cleaned(printed):
    assert (inks(text=printed, mono=True) == inks(text="ok      1\nno      2", mono=True)).all()


def test_markup_is_text_unless_asked_for():
    plain = inks(text="<b>a</b> & b", size=14)
    assert (plain == inks(text="&lt;b&gt;a&lt;/b&gt; &amp; b", size=14, markup=True)).all()
    assert (inks(text="<b>a</b>", markup=True) == inks(text="a", font="bold")).all()
    assert "&amp;" in refusal(None, text="a & b", markup=True)


def test_markup_has_colours_and_sizes_in_pixels():
    pixels = inks(has_red=True, text='a <span color="red">b</span>', markup=True)
    assert ink_box(pixels == BLACK)[2] <= ink_box(pixels == RED)[0]
    sized = inks(text='<span size="40pt">H</span>', markup=True, size=10)
    assert np.array_equal(trimmed(sized), trimmed(inks(text="H", size=40)))


def test_colours():
    black = inks(text="Hi")
    assert (inks(has_red=True, text="Hi", color="#f00") == black * RED).all()
    assert (inks(text="Hi", color="red") == black).all()
    assert (inks(text="Hi", color="white") == BLACK - black).all()
    assert 'did you mean "black"' in refusal(None, text="Hi", color="blakc")


def test_right_to_left_starts_and_is_cut_on_its_own_side():
    pixels = inks(text="שלום עולם\nא\nב\nג\nד", size=20)
    assert ink_box(pixels[bands(pixels > 0)[1][0] :])[0] > 170
    cut = screen((100, 24), text="שלום ומלואו עולם", size=20).inks
    assert np.array_equal(trimmed(cut), trimmed(inks((100, 24), text="שלום…", size=20)))


@pytest.mark.parametrize("text", ["你好", "مرحبا", "🚪", "Ελλάδα"])
def test_fallback_fonts(text):
    need_font_for(text[0])
    assert (inks(text=text) == BLACK).sum() > 500


def test_skin_tones_are_dropped():
    need_font_for("👍")
    assert (inks(text="👍🏽") == inks(text="👍")).all()


def test_a_missing_glyph_is_a_box_and_a_warning():
    result = screen(text="\U000e0fff\U0010fff0")
    assert "U+10FFF0" in result.messages
    has_symbola = bool(subprocess.run(["fc-list", "Symbola"], capture_output=True).stdout)
    assert ("apt install fonts-symbola" in result.messages) != has_symbola
    assert (result.inks == BLACK).any()


def test_a_missing_font_is_a_warning():
    result = screen(text="Hi", font="No Such Face")
    assert '"No Such Face" is not installed' in result.messages
    assert (result.inks == inks(text="Hi")).all()
    assert (inks(text="Hi", font="serif") != result.inks).any()


@pytest.mark.parametrize("text", ["", " \n", "\x1b[0m"])
def test_no_text_is_a_blank_screen(text):
    assert (inks(text=text) == WHITE).all()


@pytest.mark.parametrize(
    "content",
    [{"text": "Hi"}, {"card": {"title": "Hi"}}, {"draw": [["show_text", "Hi"]]}],
    ids=["text", "card", "show_text"],
)
def test_with_no_font_the_error_names_the_package(start, tmp_path, content):
    config = tmp_path / "fonts.conf"
    config.write_text(
        f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}</cachedir></fontconfig>"
    )
    daemon = start(BW, env={"FONTCONFIG_FILE": str(config)})
    assert "apt install fonts-dejavu-core" in daemon.request("show", **content)["error"]["message"]
    daemon.ok("show", test_pattern=True)


def test_it_needs_no_home():
    done = run("render-tool", "text=Hi", env={"HOME": "/nonexistent", "XDG_CACHE_HOME": ""})
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_text_as_people_save_it(daemon, encoding):
    assert daemon.epctl("text", "-", stdin="Küche\r\n21 °C\r\n".encode(encoding)).returncode == 0
    assert same(daemon.snapshot(), daemon.preview(text="Küche\n21 °C"))


def test_a_soft_hyphen_shows_only_at_a_break():
    assert (
        inks(text="Wasch\u00admaschine", size=34) == inks(text="Wasch-\nmaschine", size=34)
    ).all()
    assert (inks(text="Wasch\u00admaschine", size=14) == inks(text="Waschmaschine", size=14)).all()


def test_an_endless_word_is_hyphenated_by_its_syllables():
    word = "Kraftfahrzeughaftpflichtversicherung"
    broken = "Kraft\u00adfahr\u00adzeug\u00adhaft\u00adpflicht\u00adver\u00adsi\u00adche\u00adrung"
    assert (inks(text=word) == inks(text=broken)).all()


@pytest.mark.parametrize(
    "word", ["correcthorsebatterystaple", "example.org/averyveryverylongaddress"]
)
def test_what_may_have_to_be_typed_gets_no_hyphen(word):
    assert (inks(text=word) == inks(draw=[["text", word, 5, 5, 190, 190]])).all()


def test_a_keycap_is_fitted_by_its_ink():
    need_font_for("\u20e3")
    assert ink_box(inks((250, 122), text="Step 1\ufe0f\u20e3"))[2] <= 247
