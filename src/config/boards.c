#include "config/boards.h"

#define NONE BOARD_NO_PIN

const struct board boards[] = {
	{"waveshare-hat", "Waveshare HATs, modules and Driver HAT", 17, 25, 24, 18, NONE, NONE},
	{"waveshare-8pin", "Waveshare boards with no PWR wire; leaves GPIO18 free", 17, 25, 24,
	 NONE, NONE, NONE},
	{"waveshare-2cs", "Waveshare 10.85\" and 13.3\" (E) HATs, with two chip selects", 17, 25,
	 24, 18, 8, 7},
	{"seengreat", "Seengreat 1.54\" HAT", 17, 25, 24, NONE, NONE, NONE},
	{"inky-phat", "Pimoroni Inky pHAT", 27, 22, 17, NONE, 8, NONE},
	{"inky", "Pimoroni Inky wHAT, and Inky Impression up to 7.3\"", 27, 22, 17, NONE, 8, NONE},
	{"inky-13in3", "Pimoroni Inky Impression 13.3\"", 27, 22, 17, NONE, 26, 16},
	{"adafruit-bonnet", "Adafruit 2.13\" E-Ink Bonnet", 27, 22, 17, NONE, NONE, NONE},
	{"custom", "Your own wiring: set bus.reset, bus.dc and bus.busy", NONE, NONE, NONE, NONE,
	 NONE, NONE},
};
const struct names board_names = {boards, ARRAY_SIZE(boards), sizeof(boards[0])};
