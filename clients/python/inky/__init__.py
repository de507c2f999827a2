"""The interface of Pimoroni's inky, served by epaperd.

This file is installed outside Python's own path, so that it hides the real library only from
programs that have its folder in PYTHONPATH."""

import sys

from epaperd._inky import fill

fill(sys.modules[__name__])
