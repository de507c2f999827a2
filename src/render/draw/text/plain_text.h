/* What programs print, to what a terminal would have shown. */
#pragma once

#include "base/buffer.h"

/* Appends `text` without ANSI escapes and control characters, with tabs as spaces to every eighth
 * column, LF line ends, and no blanks at the end of a line. 0 or -ENOMEM. */
int plain_text_append(struct buffer *out, const char *text);

/* Drops empty lines from both ends. */
void plain_text_trim(struct buffer *text);

/* Narrows each gap that runs through all lines of a table to one column. */
void plain_text_squeeze(struct buffer *text);

/* The columns that a character takes in a terminal: 0, 1 or 2. */
int plain_text_columns(uint32_t character);
