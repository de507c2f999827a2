import contextlib
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1]))
pytest.register_assert_rewrite("support")

from support.daemon import SHARED, Daemon  # noqa: E402


@pytest.fixture
def start():
    """start(panel, settings, env) gives a running Daemon, which must exit cleanly afterwards."""
    with contextlib.ExitStack() as stack:
        yield lambda *args, **keywords: stack.enter_context(Daemon(*args, **keywords))


@pytest.fixture
def daemon(start):
    return start()


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("../shared, with the outside test files, is absent")
    return SHARED
