/* Changes one key in the text of a config file, and leaves the rest as its owner wrote it. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

/* `text` is UTF-8, `name` is for messages, and `key` is SECTION.KEY as the table spells it. The new
 * line takes the place of each that sets the key; or else of a ";key = ..." in its section; or else
 * it goes at the start of the section, which is added if need be. -EINVAL for bad syntax. */
int edit_set_key(struct buffer *text, const char *name, const char *key, const char *value,
		 struct error *error);
