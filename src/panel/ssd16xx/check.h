/* Whether a profile that is not written out, and the user's settings, suit the controller. Each
 * gives -EINVAL if not. */
#pragma once

#include "panel/family.h"

int ssd16xx_check_instruction(const struct profile *profile, const struct sequence *sequence,
			      const struct instruction *instruction, struct error *error);
int ssd16xx_check_profile(const struct profile *profile, struct error *error);
int ssd16xx_check_settings(const struct profile *profile, const struct panel_settings *settings,
			   struct error *error);
