#include "daemon/listing.h"

#include <stdio.h>

#include "daemon/log.h"
#include "panel/catalog.h"

#define PANEL_ROW "%-22s %-13s %-8s %-16s %-8s %-13s %s\n"

static void print_panel(const struct profile *profile, const struct error *problem,
			void *context UNUSED)
{
	char size[24];

	if (!profile) {
		log_warning("%s", problem->message);
		return;
	}
	snprintf(size, sizeof(size), "%dx%d", profile->width, profile->height);
	printf(PANEL_ROW, profile->model, profile->alias_count > 0 ? profile->aliases[0] : "-",
	       size, palette_has(&profile->palette, "red") ? "black/white/red" : "black/white",
	       profile->waveforms[WAVEFORM_PARTIAL].present ? "yes" : "no",
	       controller_name(profile->controller), profile->checked_against);
}

int listing_print_panels(struct error *error)
{
	printf(PANEL_ROW, "MODEL", "ALIAS", "SIZE", "INKS", "PARTIAL", "CONTROLLER",
	       "CHECKED AGAINST");
	return profile_list(print_panel, NULL, error);
}

int listing_print_keys(struct error *error)
{
	CLEANUP(buffer_clear) struct buffer text = {0};

	if (config_list_keys(&text) < 0)
		return error_no_memory(error);
	fputs(text.data, stdout);
	return 0;
}

int listing_print_config(const struct settings *settings, bool verbose, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer text = {0};
	const struct config *config = &settings->config;

	if (verbose && config_format(config, &text) < 0)
		return error_no_memory(error);
	printf("%s%s: OK, %s on %s\n%s", verbose ? "# " : "",
	       settings->config_path[0] ? settings->config_path : "the flags",
	       settings->profile.model,
	       config->bus.backend == BACKEND_SIM ? "the simulator" : config->bus.spi,
	       text.data ? text.data : "");
	return 0;
}
