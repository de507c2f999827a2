#include "render/image/sniff.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

#define HEAD_SIZE 32
/* Enough for the licence and the entities that editors put before an SVG's first element. */
#define TEXT_HEAD_SIZE 32768

#define FORMATS "PNG, JPEG, GIF, WebP, BMP, PBM/PGM/PPM or SVG"
#define CONVERT "; convert it to PNG or JPEG"
#define UNPACK "; unpack it first"

struct magic {
	size_t offset, length;
	const char *bytes;
};
#define MAGIC(offset, bytes)                                                                       \
	{                                                                                          \
		offset, sizeof(bytes) - 1, bytes                                                   \
	}

static const struct {
	struct magic magic;
	enum picture_format format;
} pictures[] = {
	{MAGIC(0, "\x89PNG\r\n\x1A\n"), PICTURE_PNG},
	{MAGIC(0, "\xFF\xD8\xFF"), PICTURE_JPEG},
	{MAGIC(0, "GIF87a"), PICTURE_GIF},
	{MAGIC(0, "GIF89a"), PICTURE_GIF},
	{MAGIC(8, "WEBP"), PICTURE_WEBP},
};

static const char heic[] =
	"a HEIC (HEIF) picture, which cannot be read" CONVERT ", for example with heif-convert";
static const char avif[] = "an AVIF picture, which cannot be read" CONVERT;
static const char tiff[] = "a TIFF picture or a camera's raw file, which cannot be read" CONVERT;
static const char jpeg_xl[] = "a JPEG XL picture, which cannot be read" CONVERT;
static const char mangled[] = "a picture that was damaged by being handled as text; copy or "
			      "download it again in binary mode";

/* The first that matches counts. */
static const struct {
	struct magic magic;
	const char *what;
} others[] = {
	{MAGIC(4, "ftyphe"), heic},
	{MAGIC(4, "ftypavi"), avif},
	{MAGIC(16, "avif"), avif},
	{MAGIC(20, "avif"), avif},
	{MAGIC(4, "ftypmif1"), heic},
	{MAGIC(4, "ftypmsf1"), heic},
	{MAGIC(4, "ftyp"), "an MP4 or QuickTime video; save one frame as PNG or JPEG"},
	{MAGIC(0, "\x1A\x45\xDF\xA3"), "a WebM or Matroska video; save one frame as PNG or JPEG"},
	{MAGIC(0, "%PDF"), "a PDF document; turn a page into a picture, for example with "
			   "pdftoppm -png -singlefile"},
	{MAGIC(0, "%!PS"), "a PostScript document" CONVERT},
	{MAGIC(0, "II*\0"), tiff},
	{MAGIC(0, "MM\0*"), tiff},
	{MAGIC(0, "\xFF\x0A"), jpeg_xl},
	{MAGIC(4, "JXL "), jpeg_xl},
	{MAGIC(4, "jP  "), "a JPEG 2000 picture, which cannot be read" CONVERT},
	{MAGIC(0, "8BPS"), "a Photoshop document" CONVERT},
	{MAGIC(0, "gimp xcf"), "a GIMP document" CONVERT},
	{MAGIC(0, "qoif"), "a QOI picture, which cannot be read" CONVERT},
	{MAGIC(0, "P7\n"), "a PAM picture, which cannot be read" CONVERT},
	{MAGIC(0, "\0\0\1\0"), "a Windows icon (ICO), which cannot be read" CONVERT},
	{MAGIC(0, "\x1F\x8B"),
	 "compressed with gzip" UNPACK ", or fetch it with curl --compressed"},
	{MAGIC(0, "PK\3\4"), "a ZIP archive or an office document" UNPACK},
	{MAGIC(0, "HTTP/"), "an HTTP response with its headers; fetch it without curl's -i"},
	{MAGIC(1, "PNG"), mangled},
	{MAGIC(0, "\xEF\xBF\xBDPNG"), mangled},
	{MAGIC(0, "\xC2\x89PNG"), mangled},
	{MAGIC(4, "P\0N\0G\0"), mangled},
	{MAGIC(0, "\xEF\xBF\xBD\xEF\xBF\xBD"), mangled},
	{MAGIC(12, "IHDR"), "a PNG whose signature is damaged; export or download it again"},
};

static bool matches(struct magic magic, const uint8_t *head, size_t length)
{
	return magic.offset + magic.length <= length &&
	       memcmp(head + magic.offset, magic.bytes, magic.length) == 0;
}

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
	static const char *const encoded[] = {"data:image", "iVBORw0K", "/9j/", "R0lGOD", "UklGR"};

	for (size_t i = 0; i < ARRAY_SIZE(encoded); i++)
		if (starts_with(text, encoded[i]))
			return "a picture in base64, not the picture itself; decode it once more";
	if (*text == '{' || *text == '[')
		return "JSON, not a picture; if it holds drawing commands, send it as \"draw\"";
	if (starts_with(text, "version https://git-lfs"))
		return "a Git LFS pointer, not the picture itself; run git lfs pull";
	if (starts_with(text, "#define") || starts_with(text, "/* XPM"))
		return "an XBM or XPM picture, which cannot be read" CONVERT;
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
	uint8_t head[HEAD_SIZE] = {0};
	size_t length = source_read(source, 0, head, sizeof(head));

	if (length == 0)
		return error_set(
			error, -EBADMSG,
			"the file is empty; check the program or the download that made it");
	for (size_t i = 0; i < ARRAY_SIZE(pictures); i++) {
		struct magic magic = pictures[i].magic;
		magic.length = MIN(magic.length, MAX(length, 2)); /* it may be cut off */
		if (matches(magic, head, length))
			return (int)pictures[i].format;
	}
	/* Two letters might begin a text, but the length of a BMP's header has zero bytes. */
	if (head[0] == 'B' && head[1] == 'M' && head[16] == 0 && head[17] == 0)
		return PICTURE_BMP;
	if (is_netpbm((const char *)head, '6'))
		return PICTURE_PNM;

	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		if (matches(others[i].magic, head, length))
			return error_set(error, -EBADMSG, "the file is %s", others[i].what);
	return sniff_text(source, head, error);
}
