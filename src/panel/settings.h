/* Where the user's config meets the panel's profile. */
#pragma once

#include "config/config.h"
#include "panel/panel.h"

/* Takes the place of config_finish(). Loads the profile of panel.model, gives the keys of [bus]
 * that the user has not set its defaults, and fills *ret. -EINVAL, with the config key in the
 * message, for a setting that this panel cannot take. The board's pins are filled in even then. */
int panel_configure(struct config *config, struct profile *ret_profile, struct panel_settings *ret,
		    struct error *error);
