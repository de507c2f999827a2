/* What every reader of people's rows and readings is given. None of them draws. */
#pragma once

#include "base/number.h"
#include "protocol/json.h"
#include "protocol/warnings.h"

struct reader {
	struct error *error;
	struct warnings *warnings; /* or NULL */
	const char *where;	   /* what a warning starts with */
	enum decimal_mark mark;	   /* if the user or the file's form has settled it */
};

void reader_warn(const struct reader *reader, const char *format, ...) PRINTF(2, 3);
