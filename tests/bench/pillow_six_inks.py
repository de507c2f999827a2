"""What a script does today for a panel of six inks: PICTURE in, two pixels to a byte on stdout.

As in the vendor's driver, Pillow quantises and a loop in Python packs. It imports nothing that it
does not need, and it leaves out the SPI transfer and the wait."""

import sys

from PIL import Image

inks = Image.new("P", (1, 1))
inks.putpalette(bytes.fromhex("000000 ffffff ffff00 ff0000 000000 0000ff 00ff00"))

codes = Image.open(sys.argv[1]).convert("RGB").quantize(palette=inks).tobytes()
packed = [codes[at] << 4 | codes[at + 1] for at in range(0, len(codes), 2)]
sys.stdout.buffer.write(bytes(packed))
