#include "base/text.h"

#include <errno.h>
#include <string.h>

#define REPLACEMENT_CHARACTER 0xFFFDU
#define BYTE_ORDER_MARK 0xFEFFU

/* Bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1. */
static const uint16_t windows_1252[32] = {
	0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
	0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
	0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178,
};

static bool is_surrogate(uint32_t character)
{
	return character >= 0xD800 && character <= 0xDFFF;
}

/* The length of the valid UTF-8 sequence at `bytes`, or 0. */
static size_t read_utf8(const uint8_t *bytes, size_t length, uint32_t *ret)
{
	static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};

	if (bytes[0] < 0x80) {
		*ret = bytes[0];
		return 1;
	}
	if (bytes[0] < 0xC2 || bytes[0] > 0xF4)
		return 0;

	size_t size = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
	if (size > length)
		return 0;
	uint32_t character = bytes[0] & (0x7FU >> size);
	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xC0) != 0x80)
			return 0;
		character = character << 6 | (bytes[i] & 0x3FU);
	}
	if (character < smallest[size] || character > 0x10FFFF || is_surrogate(character))
		return 0;
	*ret = character;
	return size;
}

size_t text_next(const char *text, size_t length, uint32_t *ret)
{
	const uint8_t *bytes = (const uint8_t *)text;

	size_t size = read_utf8(bytes, length, ret);
	if (size > 0)
		return size;
	*ret = bytes[0] < 0xA0 ? windows_1252[bytes[0] % 32] : bytes[0];
	return 1;
}

size_t text_put(char out[4], uint32_t character)
{
	static const uint8_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
	size_t size = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;

	for (size_t i = size - 1; i > 0; i--) {
		out[i] = (char)(0x80 | (character & 0x3F));
		character >>= 6;
	}
	out[0] = (char)(lead[size] | character);
	return size;
}

bool text_is_utf8(const char *text, size_t length)
{
	for (size_t at = 0; at < length;) {
		uint32_t character = 0;
		size_t size = read_utf8((const uint8_t *)text + at, length - at, &character);
		if (size == 0 || character == 0)
			return false;
		at += size;
	}
	return true;
}

enum text_encoding text_detect(const void *data, size_t length, size_t *ret_mark)
{
	const uint8_t *bytes = data;

	*ret_mark = 0;
	if (length < 2)
		return TEXT_UTF8;
	if (length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0) {
		*ret_mark = 3;
		return TEXT_UTF8;
	}
	if (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0) {
		*ret_mark = 2;
		return bytes[0] == 0xFF ? TEXT_UTF16_LE : TEXT_UTF16_BE;
	}
	if (bytes[0] != 0 && bytes[1] == 0)
		return TEXT_UTF16_LE;
	if (bytes[0] == 0 && bytes[1] != 0)
		return TEXT_UTF16_BE;
	return TEXT_UTF8;
}

const char *text_code_page_warning(const void *data, size_t length)
{
	/* Western languages seldom have more accented letters than this in a row. */
	const size_t run_max = 3;
	const uint8_t *bytes = data;
	size_t at = 0;

	if (text_detect(data, length, &at) != TEXT_UTF8)
		return NULL;
	for (size_t end = at; at < length; at = ++end) {
		while (end < length && bytes[end] >= 0x80)
			end++;
		if (end - at > run_max && !text_is_utf8((const char *)bytes + at, end - at))
			return "the text is not UTF-8, and was read as Latin-1, which it does not "
			       "look like; save it as UTF-8";
	}
	return NULL;
}

static int append_character(struct buffer *out, uint32_t character)
{
	char bytes[4];

	return buffer_append(out, bytes, text_put(bytes, character));
}

static uint32_t read_unit(const uint8_t *bytes, enum text_encoding encoding)
{
	return encoding == TEXT_UTF16_LE ? (uint32_t)(bytes[1] << 8 | bytes[0])
					 : (uint32_t)(bytes[0] << 8 | bytes[1]);
}

int text_append_utf16(struct buffer *out, const void *data, size_t length,
		      enum text_encoding encoding, size_t *ret_used)
{
	const uint8_t *bytes = data;
	size_t at = 0;

	while (at + 2 <= length) {
		uint32_t character = read_unit(bytes + at, encoding);
		if (character >= 0xD800 && character < 0xDC00) {
			if (at + 4 > length)
				break;
			uint32_t low = read_unit(bytes + at + 2, encoding);
			if (low >= 0xDC00 && low <= 0xDFFF) {
				character = 0x10000 + ((character & 0x3FF) << 10 | (low & 0x3FF));
				at += 2;
			}
		}
		at += 2;
		int r = append_character(out, is_surrogate(character) ? REPLACEMENT_CHARACTER
								      : character);
		if (r < 0)
			return r;
	}
	*ret_used = at;
	return 0;
}

int text_decode(const void *data, size_t length, char **ret)
{
	CLEANUP(buffer_clear) struct buffer converted = {0};
	CLEANUP(buffer_clear) struct buffer out = {0};
	size_t at = 0;
	const char *text = data;

	enum text_encoding encoding = text_detect(data, length, &at);
	if (encoding != TEXT_UTF8) {
		size_t used = 0;
		if (text_append_utf16(&converted, text + at, length - at, encoding, &used) < 0)
			return -ENOMEM;
		text = converted.data;
		length = converted.length;
		at = 0;
	}
	if (buffer_reserve(&out, length) < 0)
		return -ENOMEM;
	while (at < length) {
		uint32_t character = 0;
		at += text_next(text + at, length - at, &character);
		if (character == 0 || character == BYTE_ORDER_MARK ||
		    (character == '\r' && at < length && text[at] == '\n'))
			continue;
		if (append_character(&out, character == '\r' ? '\n' : character) < 0)
			return -ENOMEM;
	}
	*ret = TAKE_PTR(out.data);
	return 0;
}

void text_copy_line(char *out, size_t size, const char *text)
{
	size_t length = strlen(text);
	size_t written = 0;

	for (size_t at = 0; at < length;) {
		uint32_t character = 0;
		char bytes[4];

		at += text_next(text + at, length - at, &character);
		if (character < 0x20 || (character >= 0x7F && character < 0xA0))
			character = ' ';
		size_t count = text_put(bytes, character);
		if (written + count >= size)
			break;
		memcpy(out + written, bytes, count);
		written += count;
	}
	out[written] = '\0';
}

void text_drop_fence(char *text)
{
	char *first = text + strspn(text, " \n");
	char *last = NULL;

	if (strncmp(first, "```", 3) != 0)
		return;
	for (char *at = first; (at = strstr(at + 1, "\n```"));)
		last = at;
	if (!last || last[4 + strspn(last + 4, " \n")])
		return;
	last[1] = '\0';

	const char *rest = strchr(first, '\n');
	memmove(first, rest, strlen(rest) + 1);
}

char *text_trim(char *text)
{
	static const char blanks[] = " \t\r\n\f\v";
	static const char no_break_space[] = "\xC2\xA0";

	for (text += strspn(text, blanks); strncmp(text, no_break_space, 2) == 0;)
		text += 2 + strspn(text + 2, blanks);

	size_t length = strlen(text);
	for (;;) {
		if (length > 0 && strchr(blanks, text[length - 1]))
			length--;
		else if (length > 1 && memcmp(text + length - 2, no_break_space, 2) == 0)
			length -= 2;
		else
			break;
	}
	text[length] = '\0';
	return text;
}
