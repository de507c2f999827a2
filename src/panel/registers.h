/* Values and pictures as the controller's registers and RAM hold them. */
#pragma once

#include "config/profile.h"
#include "picture/frame.h"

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

static inline size_t plane_size(const struct profile *profile)
{
	return (size_t)plane_stride(profile) * (size_t)profile->height;
}

/* The plane of INK_BLACK or INK_RED, in the order of the RAM. Bits beyond the glass are white. On
 * glass without red, red is black. */
void plane_pack(const struct profile *profile, const struct frame *frame, unsigned ink,
		uint8_t *out);
