"""What a script does today to show a picture: PICTURE in, the panel's two planes on stdout.

It imports nothing that it does not need, and it leaves out the SPI transfer and the wait."""

import sys

from PIL import Image

SIZE = (200, 200)

inks = Image.new("P", (1, 1))
inks.putpalette([255, 255, 255, 0, 0, 0, 255, 0, 0])

picture = Image.open(sys.argv[1])
picture.thumbnail(SIZE)
page = Image.new("RGB", SIZE, "white")
page.paste(picture, ((SIZE[0] - picture.width) // 2, (SIZE[1] - picture.height) // 2))
indices = page.quantize(palette=inks)
for ink in (1, 2):
    plane = indices.point([255 * (index == ink) for index in range(256)], "1")
    sys.stdout.buffer.write(plane.tobytes())
