#include "base/base64.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

int base64_encode(struct buffer *out, const void *data, size_t length)
{
	const uint8_t *bytes = data;

	int r = buffer_reserve(out, (length + 2) / 3 * 4);
	if (r < 0)
		return r;
	for (size_t at = 0; at < length; at += 3) {
		size_t count = MIN(length - at, 3);
		uint32_t bits = 0;

		for (size_t i = 0; i < count; i++)
			bits |= (uint32_t)bytes[at + i] << (16 - 8 * i);
		for (size_t i = 0; i < 4; i++)
			out->data[out->length++] =
				(char)(i <= count ? alphabet[bits >> (18 - 6 * i) & 63] : '=');
	}
	out->data[out->length] = '\0';
	return 0;
}

/* The byte at *text, or the one that a %XX there stands for. */
static uint8_t next_url_byte(const char **text)
{
	const uint8_t *at = (const uint8_t *)*text;

	if (at[0] == '%' && isxdigit(at[1]) && isxdigit(at[2])) {
		const char digits[] = {(char)at[1], (char)at[2], '\0'};
		*text += 3;
		return (uint8_t)strtoul(digits, NULL, 16);
	}
	*text += 1;
	return at[0];
}

/* `out` has room for the result. */
static int decode_digits(struct buffer *out, const char *text, struct error *error)
{
	uint8_t values[256] = {0}; /* a digit's value plus one */
	uint32_t bits = 0;
	unsigned count = 0;

	for (uint8_t i = 0; i < 64; i++)
		values[(uint8_t)alphabet[i]] = (uint8_t)(i + 1);
	values['-'] = values['+'];
	values['_'] = values['/'];

	for (const char *at = text; *at;) {
		uint8_t byte = next_url_byte(&at);
		if (values[byte]) {
			bits = bits << 6 | (values[byte] - 1U);
			count += 6;
			if (count >= 8) {
				count -= 8;
				out->data[out->length++] = (char)(bits >> count);
			}
		} else if (byte == '=') {
			count = 0;
		} else if (!isspace(byte)) {
			return error_set(error, -EINVAL,
					 "not base64: \"%c\" at character %zu does not belong",
					 isprint(byte) ? byte : '?', (size_t)(at - text));
		}
	}
	return 0;
}

int base64_decode(struct buffer *out, const char *text, struct error *error)
{
	bool is_base64 = true;
	int r = 0;

	text += strspn(text, " \t\r\n");
	if (strncasecmp(text, "data:", 5) == 0) {
		const char *comma = strchr(text, ',');
		if (!comma)
			return error_set(error, -EINVAL,
					 "the data: URL has no comma before its data");
		is_base64 = comma - text >= 12 && strncasecmp(comma - 7, ";base64", 7) == 0;
		text = comma + 1;
	}
	if (buffer_reserve(out, strlen(text)) < 0)
		return error_no_memory(error);
	if (is_base64)
		r = decode_digits(out, text, error);
	else
		while (*text)
			out->data[out->length++] = (char)next_url_byte(&text);
	out->data[out->length] = '\0';
	return r;
}
