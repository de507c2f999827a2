"""The protocol's commands as methods. Pillow is loaded only for a picture that comes back."""

from __future__ import annotations

import base64
import contextlib
import io
import math
import os
import sys
from collections.abc import Generator, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Union

from epaperd._connection import Reply, checked, exchange, places

if TYPE_CHECKING:
    from PIL import Image

Picture = Union["Image.Image", bytes, str, "os.PathLike[str]"]

PNG_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "I", "I;16")
# Of table() and chart(), as epctl has them.
DATA_PARAMETERS = "columns header type along min max unit highlight above below decimal".split()


def open_picture(picture: Picture) -> io.BufferedIOBase:
    """A regular file or memfd that holds the picture."""
    if isinstance(picture, (str, os.PathLike)):
        return open(picture, "rb")
    if not isinstance(picture, (bytes, bytearray, memoryview)):
        png = io.BytesIO()
        image = picture if picture.mode in PNG_MODES else picture.convert("RGBA")
        image.save(png, "PNG", compress_level=1)
        picture = png.getvalue()
    file = open(os.memfd_create("picture"), "r+b")
    file.write(picture)
    file.seek(0)
    return file


def as_json(value: Any) -> object:
    """Data as programs hold it: also NumPy's and pandas', dates, pictures, and NaN for a gap."""
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): as_json(member) for key, member in value.items()}
    if isinstance(value, bytes) or hasattr(value, "getbands"):
        with open_picture(value) as file:
            return base64.b64encode(file.read()).decode()
    if hasattr(value, "to_dict") and hasattr(value, "columns"):
        return as_json(value.to_dict("records"))
    if hasattr(value, "tolist"):
        return as_json(value.tolist())
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, Iterable):
        return [as_json(member) for member in value]
    return as_json(float(value)) if hasattr(value, "__float__") else str(value)


def widget(data: object, key: str, options: dict[str, object]) -> object:
    """The data alone, or the widget's object with the parameters that it takes out of `options`."""
    given = {name: options.pop(name) for name in DATA_PARAMETERS if name in options}
    if given:
        data = {**(data if isinstance(data, Mapping) and key in data else {key: data}), **given}
    return as_json(data)


def decode(reply: Reply) -> Image.Image:
    from PIL import Image

    return Image.open(io.BytesIO(base64.b64decode(reply["png"]))).convert("RGB")


def script_name() -> str:
    name = os.path.basename(sys.argv[0]) if sys.argv else ""
    if name in ("", "-", "-c", "-m"):
        return "python"
    return name.encode(errors="replace")[:63].decode(errors="ignore")


class Client:
    """A panel. Each call has a connection of its own, so a Client outlives restarts of the daemon
    and may be shared by threads.

    `socket` is a path, and `panel` the NAME of epaperd@NAME.service. With neither, the daemon is
    found as epctl finds it. `timeout` is the longest wait for a reply, in seconds.

    Keyword arguments are the options of epaperd-protocol(7), such as fit="cover" or ttl="5m".
    Methods return the reply, and raise epaperd.Error for a refusal."""

    def __init__(
        self,
        socket: str | os.PathLike[str] | None = None,
        *,
        panel: str | None = None,
        timeout: float | None = None,
    ) -> None:
        self._places = places(os.fspath(socket) if socket else None, panel)
        self.timeout = timeout

    def request(self, cmd: str, *, image: Picture | None = None, **members: object) -> Reply:
        """Any command. `image` travels as a descriptor."""
        request: dict[str, object] = {"cmd": cmd, "client": script_name(), **members}
        with contextlib.ExitStack() as stack:
            fd = None
            if image is not None:
                fd = stack.enter_context(open_picture(image)).fileno()
                if "draw" not in members and "layout" not in members:
                    request["image"] = {"fd": True}
            lines = exchange(self._places, request, fd, self.timeout)
            reply = next(stack.enter_context(contextlib.closing(lines)))
        return checked(reply)

    def _job(self, cmd: str, options: Mapping[str, object], **content: Any) -> Reply:
        return self.request(cmd, **{**options, **content})

    def show(self, image: Picture, **options: object) -> Reply:
        """A Pillow image, the bytes of a picture file, or its path."""
        return self._job("show", options, image=image)

    def text(self, text: str, **options: object) -> Reply:
        return self._job("show", options, text=text)

    def card(
        self,
        rows: Mapping[str, object] | Iterable[Mapping[str, object]],
        *,
        title: str | None = None,
        footer: str | None = None,
        icon: str | None = None,
        **options: object,
    ) -> Reply:
        """`rows` are the protocol's, or {label: value} with "!" before the label of an alert."""
        if isinstance(rows, Mapping):
            rows = [
                {"label": label.removeprefix("!"), "value": value, "alert": label.startswith("!")}
                for label, value in rows.items()
            ]
        card = {"title": title, "footer": footer, "icon": icon, "rows": list(rows)}
        return self._job("show", options, card={k: v for k, v in card.items() if v is not None})

    def markdown(self, text: str, **options: object) -> Reply:
        return self._job("show", options, markdown=text)

    def table(self, data: object, **options: object) -> Reply:
        """CSV, TSV or a command's aligned output; rows as lists or dicts; or a DataFrame. It also
        takes columns= and header=."""
        return self._job("show", options, table=widget(data, "rows", options))

    def chart(self, data: object, **options: object) -> Reply:
        """Numbers, or whatever table() takes. It also takes the flags of `epctl chart`, such as
        type="bars" or unit="kW"."""
        return self._job("show", options, chart=widget(data, "values", options))

    def layout(self, tree: Mapping[str, object], **options: object) -> Reply:
        """Rows and columns of contents. An "image" may be a Pillow image or a file's bytes."""
        return self._job("show", options, layout=as_json(tree))

    def qr(self, text: str, **options: object) -> Reply:
        return self._job("show", options, qr=text)

    def draw(self, commands: Iterable[object], **options: object) -> Reply:
        """With image=PICTURE, {"fd": True} in a command stands for that picture."""
        return self._job("show", options, draw=list(commands))

    def drawcustom(
        self, payload: Sequence[Mapping[str, object]] | Mapping[str, object], **options: object
    ) -> Reply:
        return self._job("show", options, drawcustom=payload)

    def preview(self, **content_and_options: object) -> Image.Image:
        """What a content, such as image=, text= or layout=, would look like."""
        data = {
            name: as_json(content_and_options[name])
            for name in ("table", "chart", "layout")
            if name in content_and_options
        }
        return decode(self._job("preview", content_and_options, **data))

    def snapshot(self) -> Image.Image:
        return decode(self.request("snapshot"))

    def clear(self, **options: object) -> Reply:
        """Removes every layer, or those of layer= or page=."""
        return self._job("clear", options)

    def page(self, name: str = "next", **options: object) -> Reply:
        """Turns to that page."""
        return self._job("page", options, page=name)

    def refresh(self, **options: object) -> Reply:
        return self._job("refresh", options)

    def store(self, **options: object) -> Reply:
        return self._job("store", options)

    def sleep(self) -> Reply:
        return self.request("sleep")

    def status(self) -> Reply:
        return self.request("status")

    def temperature(self, celsius: float) -> Reply:
        return self.request("temperature", celsius=celsius)

    def watch(self) -> Generator[Reply, None, None]:
        """The events from this call on. It ends by raising NoDaemon, when the daemon stops."""
        lines = exchange(self._places, {"cmd": "watch"}, None, self.timeout)
        checked(next(lines))
        return lines
