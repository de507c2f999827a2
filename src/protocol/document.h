/* A document that people write: JSON, or YAML that stands for the same values. Only clients read
 * YAML; what goes to the daemon is always JSON. */
#pragma once

#include "protocol/json.h"

/* What all the aliases of a document may copy, so that a few lines cannot swell to gigabytes. */
#define YAML_ANCHORS_MAX 256
#define YAML_COPIED_VALUES_MAX 100000
#define YAML_COPIED_BYTES_MAX ((size_t)4 * 1024 * 1024)

/* Parses one document, in any encoding that text_decode() reads, within the limits of
 * json_parse(). -EINVAL names the line; -E2BIG. The caller frees *ret with cJSON_Delete().
 *
 * Plain text is YAML too, and comes out as a string. So do `on`, `no` and `09:00`, and a number
 * such as 21.0 that JSON would print in another way: the getters of json.h take those as they are,
 * and a screen shows what was typed. */
int document_parse(const void *data, size_t length, cJSON **ret, struct error *error);

/* The documents of a YAML stream, as an array. `text` is UTF-8. */
int document_parse_stream(const char *text, cJSON **ret, struct error *error);

/* How UTF-8 text begins, for where it could also be CSV or prose. */
enum document_start {
	DOCUMENT_START_OTHER,
	DOCUMENT_START_PAIR, /* "Key: value", as YAML and a title line both do */
	DOCUMENT_START_YAML, /* "---", "- item", "key:" alone, or brackets with bare words */
	DOCUMENT_START_JSON,
};
enum document_start document_start(const char *text);
