/* What doctor finds: printed line by line as it comes, or gathered for --json. */
#pragma once

#include "protocol/json.h"

enum verdict {
	VERDICT_OK,
	VERDICT_SKIPPED,
	VERDICT_WARNING,
	VERDICT_PROBLEM,
};

struct findings {
	cJSON *list; /* an array to gather them in, or NULL to print them */
	unsigned problems, warnings;
};

/* Unless all is well, the message ends in the fix. */
void findings_add(struct findings *findings, enum verdict verdict, const char *topic,
		  const char *format, ...) PRINTF(4, 5);
