"""docs/drawing.md and docs/screens.md: complete, and with examples that run."""

import json
import re
import runpy

import pytest

from support.daemon import BWR, SOURCE
from support.screens import command_table, read_qr

MAKER = runpy.run_path(str(SOURCE / "docs/make_screens.py"))
PAGE = (SOURCE / "docs/drawing.md").read_text()
WIDGETS, CAIRO = PAGE.split("\n## Widgets\n")[1].split("\n## cairo's commands\n")


def documented():
    """Each command with the words of its table row, or of its section."""
    rows = re.findall(r"^\| (`.*?) \| (.*) \|$", CAIRO.split("\n## ")[0], re.MULTILINE)
    found = {name: text for names, text in rows for name in re.findall(r"`(\w+)`", names)}
    shared, *sections = WIDGETS.split("\n## ")[0].split("\n### ")
    found |= {text.split()[0]: shared.split("\n\n")[1] + text for text in sections}
    return {name: re.findall(r"`(\w+)`", text) for name, text in found.items()}


def test_the_page_has_every_command_parameter_and_word():
    table, page = command_table(), documented()
    assert set(page) == set(table)
    for command, parameters in table.items():
        wanted = {word for parameter in parameters for word in [parameter.name, *parameter.words]}
        assert wanted - set(page[command]) == set(), command


def test_the_man_page_is_in_step():
    assert (SOURCE / "man/epaperd-draw.7").read_text() == MAKER["man_page"]()


def test_the_drawings_run_without_a_warning(start):
    daemon = start("midas-1in54-bwr")
    drawings = MAKER["blocks"]("drawing.md", "json")
    assert len(drawings) >= 10
    for drawing in drawings:
        picture = MAKER["run_drawing"](daemon, drawing)
        assert len(picture.getcolors()) > 1
        if '"qr"' in drawing:
            assert read_qr(picture).decode() == json.loads(drawing)[0][1]


@pytest.mark.parametrize("panel, rotate", [(BWR, 0), ("waveshare-2in13-v1", 90)])
def test_the_screens_run_without_a_warning(start, panel, rotate):
    daemon = start(panel, {"panel.rotate": rotate})
    pictures = [MAKER["run_line"](daemon, line) for line in MAKER["shell_examples"]()]
    for command, text in zip(
        ("card", "layout"), MAKER["blocks"]("screens.md", "json"), strict=True
    ):
        pictures.append(MAKER["run_line"](daemon, f"epctl {command} -", text))
    assert len({picture.tobytes() for picture in pictures}) == len(pictures) >= 10
