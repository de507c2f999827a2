"""python3 -m epaperd: runs a program that was written for a vendor's library."""

from __future__ import annotations

import argparse
import os
import runpy
import sys


def main() -> None:
    # The first entry is the working directory, which may hold the vendor's copy.
    sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    from epaperd._redirect import Redirect
    from waveshare_epd import MODULES

    parser = argparse.ArgumentParser(
        prog="python3 -m epaperd",
        description="Runs a script with epaperd in the place of Waveshare's and Pimoroni's "
        "libraries, and of any copy of a Waveshare driver that it brings along.",
    )
    parser.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="COPY=MODULE",
        help="serve the script's module COPY as Waveshare's MODULE, as in screen=epd2in9_V2",
    )
    parser.add_argument("-m", action="store_true", help="SCRIPT is the name of a module")
    parser.add_argument("words", nargs=argparse.REMAINDER, metavar="SCRIPT [ARGUMENT...]")
    options = parser.parse_args()
    if not options.words:
        parser.error("name the script to run")
    mapped = {}
    for pair in options.map:
        copy, _, module = pair.partition("=")
        if module not in MODULES:
            parser.error(f"--map {pair}: give COPY=MODULE, with one of {', '.join(MODULES)}")
        mapped[copy.removesuffix(".py").replace("/", ".")] = module

    sys.meta_path.insert(0, Redirect(mapped))
    script = options.words[0]
    sys.argv[:] = options.words
    if options.m:
        sys.path[0] = os.getcwd()
        runpy.run_module(script, run_name="__main__", alter_sys=True)
    elif os.path.isfile(script):
        sys.path[0] = os.path.dirname(os.path.realpath(script))
        runpy.run_path(os.path.abspath(script), run_name="__main__")
    else:
        sys.exit(f"epaperd: {script}: no such script")


if __name__ == "__main__":
    main()
