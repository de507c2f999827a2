/* What a file is, by its content. */
#pragma once

#include "picture/signature.h"
#include "render/image/source.h"

/* An enum picture_format, or -EBADMSG with a message that says what the file is instead. */
int sniff(const struct source *source, struct error *error);

/* Whether the text is a URL or a file's name, given where the file's bytes belong. */
bool sniff_is_address(const char *text);
