"""The interface of Waveshare's Python drivers, served by epaperd."""

MODULES = (
    "epd1in54",
    "epd1in54_V2",
    "epd1in54b_V2",
    "epd2in13",
    "epd2in13_V2",
    "epd2in13_V3",
    "epd2in13_V4",
    "epd2in13b_V4",
    "epd2in66b",
    "epd2in7_V2",
    "epd2in9_V2",
    "epd2in9b_V4",
    "epd4in2_V2",
)


def __getattr__(name: str) -> object:
    if name.startswith("epd") and name not in (*MODULES, "epdconfig"):
        raise ImportError(f"epaperd has no driver for {name}; it has {', '.join(MODULES)}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
