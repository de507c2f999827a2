/* The content `drawcustom`: an OpenEPaperLink layout, run as our own drawing commands. */
#pragma once

#include "render/draw/paint/painter.h"

/* `value` is the payload, or the service's data; see service.h for what else that may hold. */
int drawcustom_run(struct painter *painter, const cJSON *value);
