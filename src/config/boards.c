#include "config/boards.h"

const struct board boards[] = {
	{"waveshare-hat", "Waveshare HATs, modules and Driver HAT", 17, 25, 24, 18},
	{"waveshare-8pin", "Waveshare boards with no PWR wire; leaves GPIO18 free", 17, 25, 24,
	 BOARD_NO_PIN},
	{"seengreat", "Seengreat 1.54\" HAT", 17, 25, 24, BOARD_NO_PIN},
	{"inky-phat", "Pimoroni Inky pHAT", 27, 22, 17, BOARD_NO_PIN},
	{"adafruit-bonnet", "Adafruit 2.13\" E-Ink Bonnet", 27, 22, 17, BOARD_NO_PIN},
	{"custom", "Your own wiring: set bus.reset, bus.dc and bus.busy", BOARD_NO_PIN,
	 BOARD_NO_PIN, BOARD_NO_PIN, BOARD_NO_PIN},
};
const struct names board_names = {boards, ARRAY_SIZE(boards), sizeof(boards[0])};
