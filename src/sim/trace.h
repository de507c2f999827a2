/* The wire traffic as a text file; docs/dev/simulator.md describes it. */
#pragma once

#include <stdio.h>

#include "base/util.h"

/* Start with {0}: without a file, all of these do nothing. */
struct trace {
	FILE *file;
	enum { TRACE_LINE_NONE, TRACE_LINE_COMMAND, TRACE_LINE_DATA } line;
};

/* A line of its own. */
void trace_note(struct trace *trace, const char *format, ...) PRINTF(2, 3);
void trace_command(struct trace *trace, uint8_t code);
/* Adds to the command's line. */
void trace_data(struct trace *trace, const uint8_t *data, size_t length);
void trace_read(struct trace *trace, const uint8_t *data, size_t length);

/* With `end_line`, no more data follows the last command. A negative errno if the file could not
 * be written, which also closes it. */
int trace_flush(struct trace *trace, bool end_line);
void trace_close(struct trace *trace);
