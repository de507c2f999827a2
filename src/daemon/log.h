/* The daemon's log: standard error, or the journal with fields when that is where it leads. */
#pragma once

#include <syslog.h>

#include "base/util.h"

/* Further journal fields for one message, as "NAME=value". */
struct log_fields {
	unsigned count;
	char items[8][96];
};

/* LOG_DEBUG is left out unless `verbose`. */
void log_open(bool verbose);

void log_add_field(struct log_fields *fields, const char *format, ...) PRINTF(2, 3);

/* The message always comes out as one line of plain text. `fields` may be NULL. */
void log_with(int priority, const struct log_fields *fields, const char *format, ...) PRINTF(3, 4);

#define log_error(...) log_with(LOG_ERR, NULL, __VA_ARGS__)
#define log_warning(...) log_with(LOG_WARNING, NULL, __VA_ARGS__)
#define log_info(...) log_with(LOG_INFO, NULL, __VA_ARGS__)
#define log_debug(...) log_with(LOG_DEBUG, NULL, __VA_ARGS__)
