#include "picture/signature.h"

#include <string.h>

#include "base/base64.h"

#define CONVERT "; convert it to PNG or JPEG"
#define UNREAD ", which cannot be read" CONVERT

static const char jpeg_xl[] = "a JPEG XL picture" UNREAD;
static const char mangled[] = "a picture that was damaged by being handled as text; copy or "
			      "download it again in binary mode";

/* clang-format off */
#define AT(offset, bytes) {offset, sizeof(bytes) - 1, bytes}
#define PICTURE(format, ...) {PICTURE_##format, NULL, {__VA_ARGS__}}
#define OTHER(magic, refusal) {PICTURE_NONE, refusal, {magic}}
/* clang-format on */

/* The first that matches counts. */
static const struct signature signatures[] = {
	PICTURE(PNG, AT(0, "\x89PNG\r\n\x1A\n")),
	PICTURE(JPEG, AT(0, "\xFF\xD8\xFF")),
	PICTURE(GIF, AT(0, "GIF87a")),
	PICTURE(GIF, AT(0, "GIF89a")),
	PICTURE(WEBP, AT(0, "RIFF"), AT(8, "WEBP")),
	/* Two letters might begin a text, but the length of a BMP's header has zero bytes. */
	PICTURE(BMP, AT(0, "BM"), AT(16, "\0\0")),
	PICTURE(HEIC, AT(4, "ftyphe")),
	PICTURE(AVIF, AT(4, "ftypavi")),
	PICTURE(AVIF, AT(4, "ftyp"), AT(16, "avif")),
	PICTURE(AVIF, AT(4, "ftyp"), AT(20, "avif")),
	PICTURE(HEIC, AT(4, "ftypmif1")),
	PICTURE(HEIC, AT(4, "ftypmsf1")),
	PICTURE(TIFF, AT(0, "II*\0")),
	PICTURE(TIFF, AT(0, "MM\0*")),
	PICTURE(TIFF, AT(0, "II+\0")),
	PICTURE(TIFF, AT(0, "MM\0+")),
	PICTURE(PDF, AT(0, "%PDF-")),
	PICTURE(SVGZ, AT(0, "\x1F\x8B\x08")),

	OTHER(AT(4, "ftyp"), "an MP4 or QuickTime video; save one frame as PNG or JPEG"),
	OTHER(AT(0, "\x1A\x45\xDF\xA3"), "a WebM or Matroska video; save one frame as PNG or JPEG"),
	OTHER(AT(0, "%!PS"), "a PostScript document" CONVERT),
	OTHER(AT(0, "\xFF\x0A"), jpeg_xl),
	OTHER(AT(4, "JXL "), jpeg_xl),
	OTHER(AT(4, "jP  "), "a JPEG 2000 picture" UNREAD),
	OTHER(AT(0, "8BPS"), "a Photoshop document" CONVERT),
	OTHER(AT(0, "gimp xcf"), "a GIMP document" CONVERT),
	OTHER(AT(0, "qoif"), "a QOI picture" UNREAD),
	OTHER(AT(0, "P7\n"), "a PAM picture" UNREAD),
	OTHER(AT(0, "\0\0\1\0"), "a Windows icon (ICO)" UNREAD),
	OTHER(AT(0, "PK\3\4"), "a ZIP archive or an office document; unpack it first"),
	OTHER(AT(0, "HTTP/"), "an HTTP response with its headers; fetch it without curl's -i"),
	OTHER(AT(1, "PNG"), mangled),
	OTHER(AT(0, "\xEF\xBF\xBDPNG"), mangled),
	OTHER(AT(0, "\xC2\x89PNG"), mangled),
	OTHER(AT(4, "P\0N\0G\0"), mangled),
	OTHER(AT(0, "\xEF\xBF\xBD\xEF\xBF\xBD"), mangled),
	OTHER(AT(12, "IHDR"), "a PNG whose signature is damaged; export or download it again"),
};

/* With `may_end`, as far as the file goes. */
static bool matches(struct magic magic, const char *head, size_t length, bool may_end)
{
	const size_t there = length > magic.offset ? MIN(magic.length, length - magic.offset) : 0;

	return (may_end || there == magic.length) &&
	       (there == 0 || memcmp(head + magic.offset, magic.bytes, there) == 0);
}

const struct signature *signature_find(const void *head, size_t length)
{
	for (size_t i = 0; i < ARRAY_SIZE(signatures); i++) {
		const struct magic *parts = signatures[i].parts;
		/* A file that ends inside a picture's signature is that picture, cut off. */
		bool may_end =
			signatures[i].format != PICTURE_NONE && parts[0].offset == 0 && length >= 4;

		if (matches(parts[0], head, length, may_end) &&
		    matches(parts[1], head, length, may_end))
			return &signatures[i];
	}
	return NULL;
}

bool signature_is_encoded(const char *text)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
	CLEANUP(buffer_clear) struct buffer head = {0};
	char start[SIGNATURE_BYTES / 3 * 4 + 1] = "";
	struct error error;

	if (strncmp(text, "data:image/", 11) == 0 || strncmp(text, "data:application/pdf", 20) == 0)
		return true;
	memcpy(start, text, strnlen(text, sizeof(start) - 1));
	start[strspn(start, digits) / 4 * 4] = '\0';
	if (base64_decode(&head, start, &error) < 0)
		return false;

	const struct signature *signature = signature_find(head.data, head.length);
	return signature && signature->format != PICTURE_NONE;
}
