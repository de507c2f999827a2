"""Prints src/quantise/blue_noise.c, made by Ulichney's void-and-cluster method."""

import numpy as np

SIDE = 64
SIGMA = 1.5
PER_LINE = 16


def ranks() -> list[int]:
    """For each cell, when it is filled: every dot goes into the largest void that is left."""
    distance = np.minimum(np.arange(SIDE), SIDE - np.arange(SIDE)) ** 2
    squares = distance[:, None] + distance[None, :]
    # The faint wide term tells voids apart where the dots are too sparse for the narrow one.
    bell = np.exp(-squares / (2 * SIGMA**2)) + 1e-3 * np.exp(-squares / (2 * (3 * SIGMA) ** 2))
    dots = np.zeros(SIDE * SIDE, bool)
    energy = np.zeros(SIDE * SIDE)

    def toggle(cell: int) -> int:
        dots[cell] ^= True
        energy[:] += np.roll(bell, divmod(cell, SIDE), (0, 1)).ravel() * (1 if dots[cell] else -1)
        return cell

    def empty_cluster() -> int:
        return toggle(int(np.where(dots, energy, -np.inf).argmax()))

    def fill_void() -> int:
        return toggle(int(np.where(dots, np.inf, energy).argmin()))

    seeds = SIDE * SIDE // 10
    for cell in np.random.RandomState(1).permutation(SIDE * SIDE)[:seeds]:
        toggle(int(cell))
    while empty_cluster() != fill_void():
        pass
    order = [empty_cluster() for _ in range(seeds)][::-1]
    for first in order:
        toggle(first)
    order += [fill_void() for _ in range(SIDE * SIDE - seeds)]
    return [int(rank) for rank in np.argsort(order)]


def main() -> None:
    levels = [rank * 255 // (SIDE * SIDE) for rank in ranks()]
    print("/* Made by tests/tools/make_blue_noise.py. */")
    print('#include "quantise/blue_noise.h"\n\n/* clang-format off */')
    print("const uint8_t blue_noise[BLUE_NOISE_SIDE * BLUE_NOISE_SIDE] = {")
    for start in range(0, len(levels), PER_LINE):
        print("\t" + " ".join(f"{level:3}," for level in levels[start : start + PER_LINE]))
    print("};\n/* clang-format on */")


if __name__ == "__main__":
    main()
