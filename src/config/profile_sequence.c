/* A sequence holds, for each instruction, its kind, its code, the length of what follows, and
 * that. A duration is four bytes, the lowest first. */
#include "config/profile_sequence.h"

#include <endian.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"

#define SEPARATORS " \t,{};\xc2\xa0" /* with the no-break space of web pages */
#define HEX_DIGITS "0123456789abcdefABCDEF"
#define HEAD_SIZE 3
#define DURATION_MAX_US (10 * USEC_PER_SEC)
#define WORD_SIZE 40

const char *const instruction_keys[DO_COUNT] = {
	[DO_COMMAND] = "cmd", [DO_FRAME] = "frame", [DO_OLD_FRAME] = "old_frame",
	[DO_WAIT] = "wait",   [DO_DELAY] = "delay", [DO_SELECT] = "chip",
};

static unsigned hex_value(char digit)
{
	return (unsigned)(digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10);
}

int parse_hex_bytes(const char *text, uint8_t *out, size_t size, struct error *error)
{
	size_t count = 0;

	while (*(text += strspn(text, SEPARATORS))) {
		const char *word = text;
		size_t length = strcspn(word, SEPARATORS);
		bool prefixed = word[0] == '0' && (word[1] == 'x' || word[1] == 'X');
		const char *digit = prefixed ? word + 2 : word;
		size_t digits = strspn(digit, HEX_DIGITS);

		text += length;
		if (digits == 0 || digit + digits != text ||
		    (digits % 2 && !(prefixed && digits == 1)))
			return error_set(error, -EINVAL,
					 "\"%.*s\" is not bytes in hex, with two digits for each",
					 (int)MIN(length, 40), word);
		if (count + (digits + 1) / 2 > size)
			return error_set(error, -EINVAL, "more than %zu byte%s", size,
					 size == 1 ? "" : "s");
		if (digits == 1)
			out[count++] = (uint8_t)hex_value(*digit++);
		for (; digit < text; digit += 2)
			out[count++] = (uint8_t)(hex_value(digit[0]) << 4 | hex_value(digit[1]));
	}
	if (count == 0)
		return error_set(error, -EINVAL, "a byte in hex is missing");
	return (int)count;
}

/* Moves *text on. False at its end. */
static bool take_word(const char **text, char word[WORD_SIZE])
{
	*text += strspn(*text, " \t,");

	size_t length = strcspn(*text, " \t,");
	snprintf(word, WORD_SIZE, "%.*s", (int)MIN(length, WORD_SIZE - 1), *text);
	*text += length;
	return length > 0;
}

static int store(struct sequence *sequence, enum instruction_kind kind, uint8_t code,
		 const void *data, size_t length, struct error *error)
{
	uint8_t *end = sequence->bytes + sequence->size;

	if (sequence->size + HEAD_SIZE + length > SEQUENCE_SIZE)
		return error_set(error, -EINVAL, "the section's commands exceed %d bytes",
				 SEQUENCE_SIZE);
	end[0] = (uint8_t)kind;
	end[1] = code;
	end[2] = (uint8_t)length;
	memcpy(end + HEAD_SIZE, data, length);
	sequence->size = (uint16_t)(sequence->size + HEAD_SIZE + length);
	return 0;
}

static int append_command(struct sequence *sequence, const char *text, struct error *error)
{
	uint8_t bytes[1 + UINT8_MAX] = {0};
	char first[WORD_SIZE], second[WORD_SIZE];
	const char *rest = text;

	if (!take_word(&rest, first) || !take_word(&rest, second) ||
	    !name_equal(second, "border")) {
		int count = parse_hex_bytes(text, bytes, sizeof(bytes), error);

		return count < 0 ? count
				 : store(sequence, DO_COMMAND, bytes[0], bytes + 1,
					 (size_t)count - 1, error);
	}

	int count = parse_hex_bytes(first, bytes, 1, error) < 0 ? -EINVAL : 0;
	if (count == 0 && *rest)
		count = parse_hex_bytes(rest, bytes + 2, COMMAND_SHORT_MAX - 1, error);
	return count < 0
		       ? count
		       : store(sequence, DO_BORDER, bytes[0], bytes + 1, (size_t)count + 1, error);
}

/* "black=01". An ink that the panel lacks is passed over, so that variants can share a line. */
static int take_code(struct frame_coding *coding, unsigned *given, char *word,
		     const struct palette *palette, struct error *error)
{
	char *equals = strchr(word, '=');
	size_t bits = equals ? strspn(equals + 1, "01") : 0;

	if (!equals || equals[1 + bits] || (bits != 1 && bits != 2 && bits != 4 && bits != 8))
		return error_set(error, -EINVAL,
				 "\"%s\" is not left, right, or an ink with its 1, 2, 4 or 8 bits, "
				 "such as black=01",
				 word);
	if (coding->bits && coding->bits != bits)
		return error_set(error, -EINVAL, "\"%s\" has not the %d bits of the inks before it",
				 word, coding->bits);
	coding->bits = (uint8_t)bits;
	*equals = '\0';

	int ink = palette_find(palette, word);
	if (ink < 0)
		return names_lookup(standard_ink_names, word, "an ink", error);
	coding->codes[ink] = (uint8_t)strtoul(equals + 1, NULL, 2);
	*given |= 1U << ink;
	return 0;
}

static int append_frame(struct sequence *sequence, enum instruction_kind kind, const char *text,
			const struct palette *palette, struct error *error)
{
	static const char *const parts[] = {[PART_LEFT] = "left", [PART_RIGHT] = "right"};
	struct frame_coding coding = {0};
	char word[WORD_SIZE];
	unsigned given = 0;
	uint8_t code = 0;

	take_word(&text, word);
	if (parse_hex_bytes(word, &code, 1, error) < 0)
		return -EINVAL;
	while (take_word(&text, word)) {
		int part = names_find(NAMES(parts), word);

		if (part >= 0)
			coding.part = (uint8_t)part;
		else if (take_code(&coding, &given, word, palette, error) < 0)
			return -EINVAL;
	}
	if (!(given & 1U << INK_WHITE))
		return error_set(error, -EINVAL,
				 "the bits of white are missing, as in \"%02x white=1 black=0\"",
				 code);
	for (unsigned i = 0; i < palette->count; i++)
		if (!(given & 1U << i))
			coding.codes[i] = coding.codes[INK_WHITE];
	return store(sequence, kind, code, &coding, sizeof(coding), error);
}

static int append_pause(struct sequence *sequence, enum instruction_kind kind, const char *text,
			struct error *error)
{
	uint64_t duration_us = 0;

	if ((kind != DO_WAIT || !name_equal(text, "ready")) &&
	    (parse_duration(text, &duration_us, NULL) < 0 || duration_us == 0 ||
	     duration_us > DURATION_MAX_US))
		return error_set(error, -EINVAL,
				 "\"%.40s\" is not %sa time of up to 10s, such as 100ms", text,
				 kind == DO_WAIT ? "\"ready\", or " : "");

	uint32_t stored = htole32((uint32_t)duration_us);
	return store(sequence, kind, 0, &stored, sizeof(stored), error);
}

int sequence_append(struct sequence *sequence, const char *key, const char *text,
		    const struct palette *palette, struct error *error)
{
	static const char *const chips[] = {NULL, "1", "2", "both"};
	enum instruction_kind kind =
		(enum instruction_kind)MAX(names_find(NAMES(instruction_keys), key), 0);

	if (kind == DO_FRAME || kind == DO_OLD_FRAME)
		return append_frame(sequence, kind, text, palette, error);
	if (kind == DO_WAIT || kind == DO_DELAY)
		return append_pause(sequence, kind, text, error);
	if (kind == DO_COMMAND)
		return append_command(sequence, text, error);

	int mask = names_lookup(NAMES(chips), text, "a chip", error);
	return mask < 0 ? mask : store(sequence, kind, (uint8_t)mask, "", 0, error);
}

bool sequence_next(const struct sequence *sequence, size_t *offset, struct instruction *ret)
{
	if (*offset >= sequence->size)
		return false;

	const uint8_t *start = sequence->bytes + *offset;
	*ret = (struct instruction){
		.kind = start[0], .code = start[1], .length = start[2], .data = start + HEAD_SIZE};
	*offset += HEAD_SIZE + (size_t)ret->length;
	if (instruction_is_frame(ret))
		memcpy(&ret->coding, ret->data, sizeof(ret->coding));
	if (ret->kind == DO_WAIT || ret->kind == DO_DELAY)
		memcpy(&ret->duration_us, ret->data, sizeof(ret->duration_us));
	ret->duration_us = le32toh(ret->duration_us);
	return true;
}

bool sequence_has(const struct sequence *sequence, uint8_t command)
{
	struct instruction instruction;

	for (size_t offset = 0; sequence_next(sequence, &offset, &instruction);)
		if (instruction_writes(&instruction) && instruction.code == command)
			return true;
	return false;
}

size_t sequence_count(const struct sequence *sequence, enum instruction_kind kind)
{
	struct instruction instruction;
	size_t count = 0;

	for (size_t offset = 0; sequence_next(sequence, &offset, &instruction);)
		count += instruction.kind == kind;
	return count;
}
