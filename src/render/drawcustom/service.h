/* What the data of OpenEPaperLink's service says beside its payload. This part needs no cairo, and
 * is linked into the worker itself. */
#pragma once

#include "protocol/options.h"

/* Folds `rotate` and `dither` into the options. `ttl` and `refresh_type` concern a radio tag, and
 * are passed over. `dry-run` is refused unless this is a preview. */
int drawcustom_read_service(const cJSON *value, bool is_preview, struct options *options,
			    struct error *error);

/* The object that holds "payload": the value, or the "data" of a whole action as it is published.
 * NULL for a bare list. */
static inline const cJSON *drawcustom_service_data(const cJSON *value)
{
	const cJSON *data = json_member(value, "data");

	if (json_member(data, "payload"))
		return data;
	return cJSON_IsObject(value) ? value : NULL;
}
