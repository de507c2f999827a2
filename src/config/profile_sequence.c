#include "config/profile_sequence.h"

#include <string.h>

#include "config/profile_controller.h"

#define SEPARATORS " \t,{};\xc2\xa0" /* with the no-break space of web pages */
#define HEX_DIGITS "0123456789abcdefABCDEF"

static const struct {
	const char *codes;
	const char *reason;
} refused[] = {
	{"\x10\x12", "epaperd resets the panel and puts it to sleep by itself"},
	{"\x20\x22", "give the value of 0x22 as \"update\" or \"load\""},
	{"\x11\x24\x26\x44\x45\x4e\x4f", "epaperd writes the RAM by itself, as [glass] describes"},
	{"\x18\x1a", "it follows from \"sensor\" in [temperature]"},
	{"\x3c", "give its values in [border]"},
	{"\x14\x15\x1c\x23\x28\x31\x34\x46\x47",
	 "it makes the panel busy, and a profile cannot wait"},
	{"\x0a\x1b\x27\x2d\x2e\x2f\x35", "it is a read"},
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

int sequence_append(struct sequence *sequence, const char *text, struct error *error)
{
	uint8_t bytes[1 + UINT8_MAX] = {0};

	int count = parse_hex_bytes(text, bytes, sizeof(bytes), error);
	if (count < 0)
		return count;

	uint8_t code = bytes[0];
	if (command_programs_otp(code))
		return error_set(error, -EINVAL,
				 "0x%02X programs the panel's OTP memory for good; remove it",
				 code);
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++)
		if (memchr(refused[i].codes, code, strlen(refused[i].codes)))
			return error_set(error, -EINVAL, "0x%02X has no place in a profile: %s",
					 code, refused[i].reason);
	if (sequence->size + count + 1 > SEQUENCE_SIZE)
		return error_set(error, -EINVAL, "the section's commands exceed %d bytes",
				 SEQUENCE_SIZE);

	uint8_t *end = sequence->bytes + sequence->size;
	end[0] = code;
	end[1] = (uint8_t)(count - 1);
	memcpy(end + 2, bytes + 1, (size_t)count - 1);
	sequence->size = (uint16_t)(sequence->size + count + 1);
	return 0;
}

bool sequence_next(const struct sequence *sequence, size_t *offset, struct sequence_command *ret)
{
	if (*offset >= sequence->size)
		return false;

	const uint8_t *start = sequence->bytes + *offset;
	*ret = (struct sequence_command){start[0], start[1], start + 2};
	*offset += 2 + (size_t)ret->length;
	return true;
}

bool sequence_has(const struct sequence *sequence, uint8_t code)
{
	struct sequence_command command;

	for (size_t offset = 0; sequence_next(sequence, &offset, &command);)
		if (command.code == code)
			return true;
	return false;
}
