/* Where the user's config meets the panel's profile. */
#pragma once

#include "config/config.h"
#include "panel/panel.h"

/* Gives config->bus.speed_hz the profile's default unless the user set it, and fills *ret.
 * -EINVAL, with the config key in the message, for a setting that this panel cannot take. */
int panel_settings_resolve(struct config *config, const struct profile *profile,
			   struct panel_settings *ret, struct error *error);
