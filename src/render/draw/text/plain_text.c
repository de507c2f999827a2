#include "render/draw/text/plain_text.h"

#include <errno.h>
#include <glib.h>
#include <string.h>

#include "base/text.h"

#define TAB_COLUMNS 8
#define TABLE_COLUMNS_MAX 512
#define ESCAPE 0x1B
#define BYTE_ORDER_MARK 0xFEFF
#define SKIN_TONE_FIRST 0x1F3FB
#define SKIN_TONE_LAST 0x1F3FF

int plain_text_columns(uint32_t character)
{
	if (g_unichar_iszerowidth(character))
		return 0;
	return g_unichar_iswide(character) ? 2 : 1;
}

/* A monochrome emoji font has a swatch for each skin tone, which would stand beside the hand. */
static bool is_shown(uint32_t character)
{
	return !g_unichar_iscntrl(character) && character != BYTE_ORDER_MARK &&
	       (character < SKIN_TONE_FIRST || character > SKIN_TONE_LAST);
}

static const char *skip_range(const char *text, unsigned char low, unsigned char high)
{
	while ((unsigned char)*text >= low && (unsigned char)*text <= high)
		text++;
	return text;
}

/* Passes the rest of an escape sequence, by the grammar of ECMA-48. */
static const char *skip_escape(const char *text)
{
	if (*text && strchr("]PX^_", *text)) {
		text += strcspn(text, "\a\x1B\n");
		return *text == '\a' ? text + 1 : text;
	}
	text = *text == '[' ? skip_range(text + 1, 0x20, 0x3F) : skip_range(text, 0x20, 0x2F);
	return *text >= 0x30 && *text <= 0x7E ? text + 1 : text;
}

static void cut(struct buffer *text, size_t length)
{
	text->length = length;
	text->data[length] = '\0';
}

static void drop_trailing(struct buffer *text, size_t start, const char *characters)
{
	while (text->length > start && strchr(characters, text->data[text->length - 1]))
		cut(text, text->length - 1);
}

int plain_text_append(struct buffer *out, const char *text)
{
	const char *end = text + strlen(text);
	size_t start = out->length;
	int column = 0;
	int r = buffer_append(out, "", 0);

	while (text < end && r >= 0) {
		uint32_t character = 0;
		char bytes[4];

		text += text_next(text, (size_t)(end - text), &character);
		if (character == ESCAPE) {
			text = skip_escape(text);
		} else if (character == '\n' || (character == '\r' && *text != '\n')) {
			drop_trailing(out, start, " ");
			r = buffer_append(out, "\n", 1);
			column = 0;
		} else if (character == '\t') {
			int spaces = TAB_COLUMNS - column % TAB_COLUMNS;
			r = buffer_printf(out, "%*s", spaces, "");
			column += spaces;
		} else if (character == '\b' && column > 0 && out->length > start) {
			/* man(1) makes bold by typing a letter twice. */
			cut(out, (size_t)(g_utf8_prev_char(out->data + out->length) - out->data));
			column--;
		} else if (is_shown(character)) {
			r = buffer_append(out, bytes, text_put(bytes, character));
			column += plain_text_columns(character);
		}
	}
	return r;
}

void plain_text_trim(struct buffer *text)
{
	drop_trailing(text, 0, " \n");

	size_t empty = strspn(text->data, "\n");
	memmove(text->data, text->data + empty, text->length - empty);
	cut(text, text->length - empty);
}

void plain_text_squeeze(struct buffer *text)
{
	bool used[TABLE_COLUMNS_MAX] = {false};
	size_t length = 0;
	int column = 0;

	for (const char *c = text->data; *c; c = g_utf8_next_char(c)) {
		int next = column + plain_text_columns(g_utf8_get_char(c));
		for (; column < MIN(next, TABLE_COLUMNS_MAX); column++)
			used[column] |= *c != ' ' && *c != '\n';
		if (*c == '\n')
			column = 0;
	}

	column = 0;
	for (const char *c = text->data; *c;) {
		size_t bytes = (size_t)(g_utf8_next_char(c) - c);
		bool is_spare = *c == ' ' && column < TABLE_COLUMNS_MAX && !used[column] &&
				(column == 0 || !used[column - 1]);

		column = *c == '\n' ? 0 : column + plain_text_columns(g_utf8_get_char(c));
		if (!is_spare) {
			memmove(text->data + length, c, bytes);
			length += bytes;
		}
		c += bytes;
	}
	cut(text, length);
}
