#include "bridge/sniff.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "picture/signature.h"
#include "protocol/options.h"

#define HEAD_BYTES 4096

static const char blanks[] = " \t\n\f\v";

static const char *skip_blanks(const char *text)
{
	return text + strspn(text, blanks);
}

static bool starts_with(const char *text, const char *prefix)
{
	return strncasecmp(text, prefix, strlen(prefix)) == 0;
}

/* Control characters other than those that terminal output has. */
static bool has_control_characters(const char *text)
{
	for (; *text; text++)
		if ((unsigned char)*text < ' ' && !strchr("\a\b\t\n\v\f\033\016\017", *text))
			return true;
	return false;
}

/* Firmware often sends a string with its terminator, so NULs that end a short one do not count. */
static bool has_inner_nul(const char *data, size_t length)
{
	size_t mark = 0;

	if (text_detect(data, length, &mark) != TEXT_UTF8)
		return false;
	while (length > 1 && length < HEAD_BYTES && data[length - 1] == '\0')
		length--;
	return memchr(data, '\0', length) != NULL;
}

/* The next number of a PBM, PGM or PPM header, or 0. */
static size_t netpbm_number(const char **text)
{
	const char *at = skip_blanks(*text);
	char *end = NULL;

	while (*at == '#')
		at = skip_blanks(strchrnul(at, '\n'));
	if (at == *text || *at < '0' || *at > '9')
		return 0;
	size_t number = strtoul(at, &end, 10);
	*text = end;
	return number;
}

/* "P1 alarm" and "P2 10 20" are messages: a picture has the samples that its header promises, or
 * at least a line end in that header. */
static bool is_netpbm(const char *head, size_t length)
{
	if (head[0] != 'P' || head[1] < '1' || head[1] > '6')
		return false;

	const char *at = head + 2;
	size_t width = netpbm_number(&at);
	size_t height = netpbm_number(&at);
	if (width == 0 || height == 0)
		return false;
	size_t header = (size_t)(at - head);
	size_t rest = length > header ? length - header : 0;
	bool plain = head[1] <= '3';
	if (plain && at[strspn(at, "0123456789 \t\n")] != '\0' && !strchr(at, '#'))
		return false;
	return memchr(head, '\n', header) || rest / height >= (plain ? width : (width + 7) / 8);
}

static bool is_document(const char *text)
{
	static const char *const starts[] = {"<svg", "<?xml", "<!doctype", "<html"};

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
		if (starts_with(text, starts[i]))
			return true;
	return starts_with(text, "<!--") && strstr(text, "<svg");
}

/* Only these two can go on as plain text for long. Any other soon has a NUL, and without one its
 * signature is a word of a message. */
static bool is_jpeg_or_pdf(const void *data, size_t length)
{
	const struct signature *signature = signature_find(data, length);

	return signature && (signature->format == PICTURE_JPEG || signature->format == PICTURE_PDF);
}

bool sniff_is_request_key(const char *word)
{
	return name_equal(word, "cmd") || name_equal(word, "id") ||
	       names_find(NAMES(content_names), word) >= 0 || names_find(option_names, word) >= 0;
}

/* Python's quotes, a word processor's, a shell's escaped ones and comments are all attempts. */
static bool opens_string_or_comment(const char *text)
{
	static const char *const starts[] = {"\"", "'", "\\\"", "“", "„", "‘", "//", "/*"};

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
		if (starts_with(text, starts[i]))
			return true;
	return false;
}

/* `text` follows a "{". A bare key is what is left when cmd.exe has eaten the quotes. */
static bool opens_object(const char *text)
{
	char word[32];

	text = skip_blanks(text);
	if (*text == '\0' || opens_string_or_comment(text))
		return true;
	if (*text == '}')
		return *skip_blanks(text + 1) == '\0';

	size_t length = strcspn(text, ":\"");
	snprintf(word, sizeof(word), "%.*s", (int)length, text);
	return text[length] != '\0' && (sniff_is_request_key(word) || name_equal(word, "payload"));
}

/* `text` follows a "[". */
static bool opens_array(const char *text)
{
	text = skip_blanks(text);
	if (*text == ']')
		return *skip_blanks(text + 1) == '\0';
	if (*text == '[') {
		text = skip_blanks(text + 1);
		return *text == '\0' || *text == '{' || opens_string_or_comment(text);
	}
	return *text == '{' || opens_string_or_comment(text);
}

/* JSON under a comment or in a Markdown fence is a broken request, and no text to show. */
static bool opens_json(const char *text)
{
	while (starts_with(text, "//") || starts_with(text, "/*") || starts_with(text, "```") ||
	       *text == '#') {
		text = skip_blanks(strchrnul(text, '\n'));
	}
	return (*text == '{' && opens_object(text + 1)) || (*text == '[' && opens_array(text + 1));
}

enum sniffed sniff(const void *data, size_t length)
{
	CLEANUP(free) char *head = NULL;
	size_t head_length = MIN(length, HEAD_BYTES);

	if (length == 0)
		return SNIFFED_NOTHING;
	if (is_jpeg_or_pdf(data, length) || has_inner_nul(data, head_length) ||
	    text_decode(data, head_length, &head) < 0)
		return SNIFFED_IMAGE;

	const char *text = skip_blanks(head);
	if (*text == '\0')
		return length > head_length ? SNIFFED_TEXT : SNIFFED_NOTHING;
	if (opens_json(text))
		return SNIFFED_JSON;
	if (has_control_characters(text) || is_netpbm(head, length) || is_document(text))
		return SNIFFED_IMAGE;
	return signature_is_encoded(text) ? SNIFFED_ENCODED_IMAGE : SNIFFED_TEXT;
}
