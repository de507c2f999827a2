/* From the RAM, through the gates and sources, to the glass. */
#pragma once

#include "sim/model.h"

/* Runs `waveform` on each pixel whose gate is scanned, and on the border. */
void glass_drive(struct model *model, const struct waveform *waveform);

/* What a refresh that is cut short leaves behind. */
void glass_spoil(struct model *model);
