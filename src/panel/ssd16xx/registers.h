/* Values as the controller's registers hold them. */
#pragma once

#include "config/profile.h"

/* Twelve bits in sixteenths of a degree, from the top of two bytes. */
void temperature_encode(double celsius, uint8_t out[2]);
double temperature_decode(const uint8_t bytes[2]);

#define VCOM_MIN_VOLTS 0.2
#define VCOM_MAX_VOLTS 3.0

/* `volts` is from VCOM_MIN_VOLTS to VCOM_MAX_VOLTS, with either sign. */
uint8_t vcom_encode(const struct profile *profile, double volts);

static inline int plane_stride(const struct profile *profile)
{
	return (profile->width + 7) / 8;
}
