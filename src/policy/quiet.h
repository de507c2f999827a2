/* Quiet hours on the axis of stamps, with a change of the UTC offset taken into account. */
#pragma once

#include "config/config.h"
#include "timeline/moment.h"

bool quiet_at(struct config_hours hours, const struct moment *now, uint64_t stamp_us);

/* The first stamp from `stamp_us` on that is not quiet. */
uint64_t quiet_end(struct config_hours hours, const struct moment *now, uint64_t stamp_us);

/* The start of the quiet hours that `stamp_us` lies in. */
uint64_t quiet_start(struct config_hours hours, const struct moment *now, uint64_t stamp_us);
