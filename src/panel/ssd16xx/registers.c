#include "panel/ssd16xx/registers.h"

#include <math.h>

#include "panel/ssd16xx/chips.h"

void temperature_encode(double celsius, uint8_t out[2])
{
	unsigned bits = (unsigned)lround(CLAMP(celsius * 16, -2048, 2047)) & 0xfff;

	out[0] = (uint8_t)(bits >> 4);
	out[1] = (uint8_t)(bits << 4);
}

double temperature_decode(const uint8_t bytes[2])
{
	int sixteenths = bytes[0] << 4 | bytes[1] >> 4;

	return (sixteenths < 2048 ? sixteenths : sixteenths - 4096) / 16.0;
}

/* The SSD tables list tenths of a volt only, and the SSD1675's has some values one below the
 * rule. */
uint8_t vcom_encode(const struct profile *profile, double volts)
{
	static const uint8_t ssd1675[] = {0x08, 0x0b, 0x10, 0x14, 0x17, 0x1b, 0x20, 0x24,
					  0x28, 0x2c, 0x2f, 0x34, 0x37, 0x3c, 0x40, 0x44,
					  0x48, 0x4b, 0x50, 0x54, 0x58, 0x5b, 0x5f, 0x64,
					  0x68, 0x6c, 0x6f, 0x73, 0x78};
	long tenths = lround(fabs(volts) * 10);

	if (chip_has(profile, HAS_FINE_VCOM))
		return (uint8_t)(lround(fabs(volts) * 50) + 5);
	if (chip_has(profile, HAS_UNEVEN_VCOM))
		return ssd1675[tenths - 2];
	return (uint8_t)(tenths * 4);
}
