/* The lines of a profile that make up a sequence: commands, frames, waits and delays. */
#pragma once

#include "config/profile.h"

/* The most data of a command that is not sent as it stands. */
#define COMMAND_SHORT_MAX 4

enum instruction_kind {
	DO_COMMAND,
	DO_BORDER, /* a command whose first byte of data is the border's */
	DO_FRAME,
	DO_OLD_FRAME,
	DO_WAIT, /* until BUSY ends; with a duration, no longer than that, and without a fault */
	DO_DELAY,
	DO_SELECT,
	DO_COUNT,
};

/* The key of each kind, or NULL. */
extern const char *const instruction_keys[DO_COUNT];

enum frame_part { PART_WHOLE, PART_LEFT, PART_RIGHT };

/* How the pixels of a frame become bits. */
struct frame_coding {
	uint8_t bits; /* of a pixel: 1, 2, 4 or 8 */
	uint8_t part; /* an enum frame_part */
	uint8_t codes[PALETTE_MAX];
};

struct instruction {
	enum instruction_kind kind;
	uint8_t code; /* the command; with DO_SELECT, a bit for each chip */
	uint8_t length;
	const uint8_t *data;
	struct frame_coding coding; /* of a frame */
	uint32_t duration_us;
};

static inline bool instruction_is_frame(const struct instruction *instruction)
{
	return instruction->kind == DO_FRAME || instruction->kind == DO_OLD_FRAME;
}

static inline bool instruction_writes(const struct instruction *instruction)
{
	return instruction->kind <= DO_OLD_FRAME;
}

/* Bytes in hex, as datasheets, traces and C arrays have them: "0c d7d69d" or "0x0C, 0xD7".
 * Returns how many, or -EINVAL. */
int parse_hex_bytes(const char *text, uint8_t *out, size_t size, struct error *error);

/* Adds the line `key = text`, where `key` is one of instruction_keys. 0 or -EINVAL. */
int sequence_append(struct sequence *sequence, const char *key, const char *text,
		    const struct palette *palette, struct error *error);

/* Start with *offset at 0. False at the end. *ret points into the sequence. */
bool sequence_next(const struct sequence *sequence, size_t *offset, struct instruction *ret);

bool sequence_has(const struct sequence *sequence, uint8_t command);
size_t sequence_count(const struct sequence *sequence, enum instruction_kind kind);
