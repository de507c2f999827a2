/* The refresh of a profile that is not written out, in the order that epaperd-panel(5) gives. */
#pragma once

#include "panel/plan.h"

void ssd16xx_plan_refresh(struct plan *plan, const struct panel_refresh *refresh);
void ssd16xx_plan_measure(struct plan *plan);
