/* The `cmd` lines of a profile. */
#pragma once

#include "config/profile.h"

struct sequence_command {
	uint8_t code;
	uint8_t length;
	const uint8_t *data;
};

/* Bytes in hex, as datasheets, traces and C arrays have them: "0c d7d69d" or "0x0C, 0xD7".
 * Returns how many, or -EINVAL. */
int parse_hex_bytes(const char *text, uint8_t *out, size_t size, struct error *error);

/* Adds a command byte and its data. -EINVAL for one that programs the OTP, or that is the driver's
 * to send. */
int sequence_append(struct sequence *sequence, const char *text, struct error *error);

/* Start with *offset at 0. False at the end. */
bool sequence_next(const struct sequence *sequence, size_t *offset, struct sequence_command *ret);

bool sequence_has(const struct sequence *sequence, uint8_t code);
