/* The work that keeps BUSY high, above all the update sequence of commands 0x22 and 0x20. */
#pragma once

#include "sim/model.h"

/* For a step whose time no datasheet gives. */
#define UPDATE_STEP_US (2 * USEC_PER_MSEC)

/* Keeps BUSY high for at least that long. `what` completes "busy with". */
void update_start_work(struct model *model, const char *what, uint64_t duration_us);
void update_finish_work(struct model *model);
/* Spoils the glass if it is being driven. With a `cause`, that is a breach. */
void update_abort_work(struct model *model, const char *cause);

/* Command 0x20. The glass takes its new picture at once, and BUSY falls when it would be there. */
void update_activate(struct model *model);
void update_load_waveform(struct model *model, bool mode_2);
