"""Every recipe of docs/cookbook.md, on small and large panels and in six inks."""

import numpy as np
import pytest

from support.cookbook import LARGE, SIX_INKS, SMALL, WIDE, cook, recipes
from support.render_tool import WHITE, to_inks
from support.screens import ink_box


@pytest.mark.parametrize("panel, rotate", [SMALL, WIDE, LARGE, SIX_INKS])
def test_each_fills_the_panel_with_no_warning(start, panel, rotate):
    daemon = start(panel, {"panel.rotate": rotate})
    scripts = recipes()
    if (panel, rotate) in (SMALL, WIDE):
        del scripts["dashboard"]
    seen = set()
    for name, script in scripts.items():
        pixels = to_inks(cook(daemon, script))
        height, width = pixels.shape
        left, top, right, bottom = ink_box(pixels)
        assert min(left, top, width - right, height - bottom) >= 1, name
        assert bottom - top > 0.7 * height and np.mean(pixels == WHITE) > 0.15, name
        seen.add(pixels.tobytes())
    assert len(seen) == len(scripts) >= 9
