"""A client for epaperd, the e-paper service.

For example:

    import epaperd

    panel = epaperd.Client()
    panel.card({"Temp": "21.5 °C", "!Door": "open"}, title="Kitchen", stale_after="15m")
"""

from epaperd._client import Client, Picture
from epaperd._connection import Error, NoDaemon, Reply

__all__ = ["Client", "Error", "NoDaemon", "Picture", "Reply"]
