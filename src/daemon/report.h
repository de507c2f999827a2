/* Pieces of JSON that replies, events and the status have in common. Like cJSON's own functions,
 * they do nothing to a NULL object. */
#pragma once

#include "daemon/daemon.h"

/* In seconds, to the millisecond. USEC_NEVER is null. */
void report_seconds(cJSON *object, const char *name, uint64_t duration_us);

/* 0 is null. */
void report_job(cJSON *object, uint64_t job);

/* An empty string is null. */
void report_text(cJSON *object, const char *name, const char *text);

/* job, refresh, waveform, reason and changed_pixels. */
void report_refresh(cJSON *object, const struct policy *policy,
		    const struct refresh_record *record);

/* width, height, and png or rows. 0 or -ENOMEM. */
int report_picture(cJSON *object, const struct frame *frame, const struct palette *palette,
		   enum format format);
