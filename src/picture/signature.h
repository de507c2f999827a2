/* What a file is, by its first bytes. The worker and the bridges share this one table. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum picture_format {
	PICTURE_NONE,
	PICTURE_PNG,
	PICTURE_JPEG,
	PICTURE_GIF,
	PICTURE_WEBP,
	PICTURE_BMP,
	PICTURE_HEIC,
	PICTURE_AVIF,
	PICTURE_TIFF,
	PICTURE_PDF,
	PICTURE_SVGZ,
	/* These can be text, and have no signature. */
	PICTURE_PNM,
	PICTURE_SVG,
	PICTURE_FORMAT_COUNT,
};

/* No signature reaches further into a file. */
#define SIGNATURE_BYTES 33

struct signature {
	enum picture_format format;
	const char *refusal; /* for PICTURE_NONE: what the file is, and what to do about it */
	struct magic {
		size_t offset, length;
		const char *bytes;
	} parts[2];
};

/* NULL if none matches. */
const struct signature *signature_find(const void *head, size_t length);

/* Whether the text starts as a picture does in base64 or in a data: URL. */
bool signature_is_encoded(const char *text);
