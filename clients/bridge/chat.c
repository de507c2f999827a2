#include "bridge/chat.h"

#include <ctype.h>
#include <string.h>

#include "base/util.h"

/* Stands for a byte that is to go. Text from JSON is valid UTF-8, which has none. */
#define GONE '\xFF'

static bool is_word(char c)
{
	return c != GONE && (isalnum((unsigned char)c) || (unsigned char)c >= 0x80);
}

static bool is_blank(char c)
{
	return c == '\0' || isspace((unsigned char)c);
}

static void drop(char *from, const char *to)
{
	memset(from, GONE, (size_t)(to - from));
}

/* Each of these looks at the markup that may start at `at`, and returns where to go on. */

/* *bold*, __underlined__, ~~struck~~ and `code`; but 2 * 3 * 4 and disk_used_bytes stay. */
static char *unmark_emphasis(char *at, bool starts_word)
{
	const char mark[] = {*at, '\0'};
	size_t count = strspn(at, mark);
	char *inner = at + count;

	if (*at == '`' && count == 3) {
		drop(at, inner);
		return inner;
	}
	if (!starts_word || count > 3 || is_blank(*inner))
		return inner;
	for (char *end = inner + 1; *end && *end != '\n'; end++)
		if (strspn(end, mark) == count && !is_blank(end[-1]) && end[-1] != *at &&
		    !is_word(end[count])) {
			drop(at, inner);
			drop(end, end + count);
			return mark[0] == '`' ? end : inner;
		}
	return inner;
}

/* <https://example.org|label>, <https://example.org>, <@U123|name> and <!channel> */
static char *unmark_angles(char *at)
{
	char *end = at + strcspn(at, ">\n");
	bool is_link = strncmp(at + 1, "http", 4) == 0 || strncmp(at + 1, "mailto:", 7) == 0;

	if (*end != '>' || (!is_link && !strchr("!@#", at[1])))
		return at + 1;
	char *bar = memchr(at, '|', (size_t)(end - at));
	char *label = bar ? bar + 1 : is_link ? at + 1 : end;
	drop(at, label);
	*end = GONE;
	return label;
}

/* [label](https://example.org) */
static char *unmark_link(char *at)
{
	char *middle = at + strcspn(at, "]\n");

	if (strncmp(middle, "](http", 6) == 0) {
		char *end = middle + strcspn(middle, ")\n");
		if (*end == ')') {
			*at = GONE;
			drop(middle, end + 1);
		}
	}
	return at + 1;
}

static char *unmark_emoji(char *at, bool starts_word)
{
	char *end = at + 1 + strspn(at + 1, "abcdefghijklmnopqrstuvwxyz0123456789_+-");

	if (!starts_word || !islower((unsigned char)at[1]) || *end != ':' || is_word(end[1]))
		return at + 1;
	end += 1 + (end[1] == ' ');
	drop(at, end);
	return end;
}

static char *unmark_entity(char *at)
{
	static const char *const entities[][2] = {{"&amp;", "&"}, {"&lt;", "<"}, {"&gt;", ">"}};

	for (size_t i = 0; i < ARRAY_SIZE(entities); i++)
		if (strncmp(at, entities[i][0], strlen(entities[i][0])) == 0) {
			drop(at + 1, at + strlen(entities[i][0]));
			*at = entities[i][1][0];
			break;
		}
	return at + 1;
}

static char *unmark_heading(char *at)
{
	size_t count = strspn(at, "#");

	if (count <= 3 && at[count] == ' ')
		drop(at, at + count + 1);
	return at + count;
}

static char *unmark(const char *text, char *at)
{
	bool starts_word = at == text || (!is_word(at[-1]) && !strchr("/:", at[-1]));

	if (strchr("*_~`", *at))
		return unmark_emphasis(at, starts_word);
	if (*at == '\\' && at[1] && strchr("*_~`", at[1])) {
		*at = GONE;
		return at + 2;
	}
	if (*at == '#' && (at == text || at[-1] == '\n'))
		return unmark_heading(at);
	switch (*at) {
	case '<':
		return unmark_angles(at);
	case '[':
		return unmark_link(at);
	case ':':
		return unmark_emoji(at, starts_word);
	case '&':
		return unmark_entity(at);
	default:
		return at + 1;
	}
}

void chat_unmark(char *text)
{
	char *out = text;

	for (char *at = text; *at;)
		at = unmark(text, at);
	for (const char *at = text; *at; at++)
		if (*at != GONE)
			*out++ = *at;
	*out = '\0';
}
