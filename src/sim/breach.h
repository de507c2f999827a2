#pragma once

#include "sim/model.h"

/* Counts and logs a breach of the datasheet, unless the present command has made one such. */
void model_breach(struct model *model, enum breach kind, const char *format, ...) PRINTF(3, 4);
