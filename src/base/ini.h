/* Reads INI text as people save it: with a byte-order mark, CRLF, UTF-16 or Latin-1.
 *
 *   [Section]              names reach the callback in lower case; keys also have '_' for '-'
 *   key = value  # note    '#' or ';' starts a comment at the start of a line or after a blank
 *   key = "a # b"          straight or curly quotes, single or double, are taken off
 *   key: value             the same as '='
 *   colour = #b01010       six hex digits that start a value are no comment
 *   table = 01 02          a value goes on after a line that ends in '\' or ',', and in each
 *           03 04 # note   indented line that sets no key; the parts are joined by one space
 */
#pragma once

#include <stddef.h>

#include "base/error.h"

#define INI_FILE_LIMIT ((size_t)1024 * 1024)

/* The strings last until the callback returns. */
struct ini_entry {
	const char *section; /* "" before the first header */
	const char *key;     /* NULL when the entry is the section's header */
	const char *value;   /* UTF-8, trimmed, perhaps empty; NULL for a header */
	int line;	     /* from 1; where the key stands */
	int last_line;	     /* where its value ends */
};

/* A negative return stops the reading, and "NAME:LINE: " is put before the message. */
typedef int ini_callback(void *userdata, const struct ini_entry *entry, struct error *error);

/* `name` is for messages. -EINVAL for bad syntax, or what the callback returned. */
int ini_parse(const char *name, const void *data, size_t length, ini_callback *callback,
	      void *userdata, struct error *error);

/* The same for a file. If it cannot be read, the errno of that, such as -ENOENT. */
int ini_parse_file(const char *path, ini_callback *callback, void *userdata, struct error *error);

/* The same for a file with no sections, tables or colours, such as a bridge's. A value ends with
 * its line or at its closing quote, and keeps the blanks between its quotes. */
int ini_parse_flat_file(const char *path, ini_callback *callback, void *userdata,
			struct error *error);

/* The quote to write on both sides of `value` so that it reads back the same; often "". */
const char *ini_quote_for(const char *value);
