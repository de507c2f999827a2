#include "render/image/sniff.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

/* Enough for the licence and the entities that editors put before an SVG's first element. */
#define TEXT_HEAD_SIZE 32768

#define FORMATS "PNG, JPEG, GIF, WebP, HEIC, AVIF, TIFF, BMP, PBM/PGM/PPM, PDF or SVG"

static bool starts_with(const char *text, const char *start)
{
	return strncasecmp(text, start, strlen(start)) == 0;
}

bool sniff_is_address(const char *text)
{
	static const char *const starts[] = {
		"http://", "https://", "ftp://", "file:",    "~/",	"./",
		"../",	   "/home/",   "/tmp/",	 "/config/", "/media/", "/var/"};

	text += strspn(text, " \t\r\n");
	for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
		if (starts_with(text, starts[i]))
			return true;

	/* Base64 has no dots, so this is the extension of a file's name. */
	const char *dot = strnlen(text, 1024) < 1024 ? strrchr(text, '.') : NULL;
	return dot && isalpha((unsigned char)dot[1]) && strlen(dot) <= 6 &&
	       !starts_with(text, "data:") && !strpbrk(text, "<{");
}

/* The name of the first element, after any declarations and comments. NULL if there is none. */
static const char *first_element(const char *text)
{
	while (text && (text = strchr(text, '<'))) {
		if (starts_with(text, "<!--"))
			text = strstr(text, "-->");
		else if (text[1] == '?' || text[1] == '!')
			text++;
		else
			return text + 1;
	}
	return NULL;
}

static int sniff_markup(char *text, struct error *error)
{
	static const char *const signs[] = {"<!doctype html", "<html", "<head", "<body", "<h1"};
	const char *element = first_element(text);
	char title[100] = "";
	bool is_html = false;

	if (element && starts_with(element, "svg"))
		return PICTURE_SVG;
	for (size_t i = 0; i < ARRAY_SIZE(signs); i++)
		is_html = is_html || strcasestr(text, signs[i]);
	if (!is_html)
		return error_set(error, -EBADMSG,
				 "the file is XML or HTML but not SVG, perhaps a server's error "
				 "message; check the address that it came from");

	char *start = strcasestr(text, "<title>");
	if (start) {
		start += strlen("<title>");
		start[strcspn(start, "<")] = '\0';
		text_copy_line(title, sizeof(title), text_trim(start));
	}
	return error_set(error, -EBADMSG,
			 "the file is an HTML page%s%s%s, not a picture; check the address and the "
			 "login, and fetch it with curl -fL",
			 *title ? " (\"" : "", title, *title ? "\")" : "");
}

static const char *describe_text(const char *text)
{
	if (signature_is_encoded(text))
		return "a picture in base64, not the picture itself; decode it once more";
	if (*text == '{' || *text == '[')
		return "JSON, not a picture; if it holds drawing commands, send it as \"draw\"";
	if (starts_with(text, "version https://git-lfs"))
		return "a Git LFS pointer, not the picture itself; run git lfs pull";
	if (starts_with(text, "#define") || starts_with(text, "/* XPM"))
		return "an XBM or XPM picture, which cannot be read; convert it to PNG or JPEG";
	return "text, not a picture; to show words, send them as \"text\"";
}

/* The kinds up to '3' are text. */
static bool is_netpbm(const char *start, char last_kind)
{
	return start[0] == 'P' && start[1] >= '1' && start[1] <= last_kind &&
	       (isspace((unsigned char)start[2]) || start[2] == '#');
}

static bool is_text(const char *text)
{
	for (const char *at = text; *at; at++)
		if ((unsigned char)*at < ' ' && !isspace((unsigned char)*at) && *at != '\033')
			return false;
	return true;
}

static int sniff_text(const struct source *source, const uint8_t *head, struct error *error)
{
	CLEANUP(free) char *bytes = malloc(TEXT_HEAD_SIZE);
	CLEANUP(free) char *decoded = NULL;
	char start[80];

	if (!bytes ||
	    text_decode(bytes, source_read(source, 0, bytes, TEXT_HEAD_SIZE), &decoded) < 0)
		return error_no_memory(error);

	char *text = text_trim(decoded);
	if (*text == '<')
		return sniff_markup(text, error);
	if (is_netpbm(text, '3'))
		return PICTURE_PNM;
	if (!is_text(text) || (head[0] == 0 && head[1] == 0))
		return error_set(error, -EBADMSG,
				 "the file is not a " FORMATS " picture: it starts with the bytes "
				 "%02X %02X %02X %02X",
				 head[0], head[1], head[2], head[3]);
	if (!*text)
		return error_set(error, -EBADMSG, "the file is empty but for blanks");
	text_copy_line(start, sizeof(start), text);
	return error_set(error, -EBADMSG, "the file is %s (it starts: %s)", describe_text(text),
			 start);
}

int sniff(const struct source *source, struct error *error)
{
	uint8_t head[SIGNATURE_BYTES] = {0};
	size_t length = source_read(source, 0, head, sizeof(head));

	if (length == 0)
		return error_set(
			error, -EBADMSG,
			"the file is empty; check the program or the download that made it");

	const struct signature *signature = signature_find(head, length);
	if (signature && signature->format != PICTURE_NONE)
		return (int)signature->format;
	if (is_netpbm((const char *)head, '6'))
		return PICTURE_PNM;
	if (signature)
		return error_set(error, -EBADMSG, "the file is %s", signature->refusal);
	return sniff_text(source, head, error);
}
