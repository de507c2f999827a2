/* What a file is, by its content. */
#pragma once

#include "render/image/source.h"

enum picture_format {
	PICTURE_PNG,
	PICTURE_JPEG,
	PICTURE_GIF,
	PICTURE_WEBP,
	PICTURE_BMP,
	PICTURE_PNM,
	PICTURE_SVG,
};

/* An enum picture_format, or -EBADMSG with a message that says what the file is instead. */
int sniff(const struct source *source, struct error *error);

/* Whether the text is a URL or a file's name, given where the file's bytes belong. */
bool sniff_is_address(const char *text);
