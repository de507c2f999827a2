/* Text as people save it, to clean UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

enum text_encoding {
	TEXT_UTF8, /* or Latin-1: each byte that is not valid UTF-8 is read as Windows-1252 */
	TEXT_UTF16_LE,
	TEXT_UTF16_BE,
};

/* The encoding that the first bytes show, by a byte-order mark or by the zero half of an ASCII
 * character in UTF-16. *ret_mark is the length of the mark. */
enum text_encoding text_detect(const void *data, size_t length, size_t *ret_mark);

/* A whole file to UTF-8 with LF line ends, no byte-order mark and no NUL. The caller frees *ret.
 * 0 or -ENOMEM. */
int text_decode(const void *data, size_t length, char **ret);

/* A warning if the bytes look like a code page that text_decode() misreads, such as Windows-1251 or
 * GBK; or NULL. */
const char *text_code_page_warning(const void *data, size_t length);

/* Appends the whole UTF-16 characters of `data` as UTF-8, for a stream. *ret_used is how many bytes
 * that took; at most three are left over. 0 or -ENOMEM. */
int text_append_utf16(struct buffer *out, const void *data, size_t length,
		      enum text_encoding encoding, size_t *ret_used);

/* Reads one character of UTF-8, or else one byte as Windows-1252, and returns the bytes used.
 * `length` is above 0. */
size_t text_next(const char *text, size_t length, uint32_t *ret);

/* Writes a character as UTF-8 and returns its length. */
size_t text_put(char out[4], uint32_t character);

/* Whether the bytes are UTF-8 throughout, with no NUL. */
bool text_is_utf8(const char *text, size_t length);

/* Copies untrusted text for a log, a terminal or a reply: valid UTF-8, a space for each control
 * character, cut between characters to fit `size`, and always terminated. */
void text_copy_line(char *out, size_t size, const char *text);

/* Empties the lines of ``` around text that was copied out of Markdown, in place. */
void text_drop_fence(char *text);

/* Cuts blanks (no-break spaces too) off both ends, in place, and returns the new start. */
char *text_trim(char *text);
