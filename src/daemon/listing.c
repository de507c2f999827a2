#include "daemon/listing.h"

#include <stdio.h>

#include "daemon/log.h"
#include "panel/catalog.h"

#define PANEL_ROW "%-24s %-12s %-9s %-22s %-7s %-12s %-9s %s\n"
#define INKS_NAMED_MAX 4

static void describe_inks(const struct palette *palette, char *out, size_t size)
{
	unsigned count = palette_count_without_greys(palette);
	int used = count > INKS_NAMED_MAX ? snprintf(out, size, "%u-colour", count)
					  : snprintf(out, size, "black/white");

	for (unsigned i = INK_BLACK + 1; count <= INKS_NAMED_MAX && i < count; i++)
		used += snprintf(out + used, size - (size_t)used, "/%s", palette->inks[i].name);
}

static void print_panel(const struct profile *profile, const struct error *problem,
			void *context UNUSED)
{
	static const char *const also[2][2] = {{"-", "grey"}, {"fast", "fast,grey"}};
	char size[24], inks[INKS_NAMED_MAX * INK_NAME_SIZE];

	if (!profile) {
		log_warning("%s", problem->message);
		return;
	}
	snprintf(size, sizeof(size), "%dx%d", profile->width, profile->height);
	describe_inks(&profile->palette, inks, sizeof(inks));
	printf(PANEL_ROW, profile->model, profile->alias_count > 0 ? profile->aliases[0] : "-",
	       size, inks, profile_has_waveform(profile, WAVEFORM_PARTIAL) ? "yes" : "no",
	       profile->controller_name,
	       also[profile_has_waveform(profile, WAVEFORM_FAST)]
		   [profile_has_waveform(profile, WAVEFORM_GREY)],
	       profile->checked_against);
}

int listing_print_panels(struct error *error)
{
	printf(PANEL_ROW, "MODEL", "ALIAS", "SIZE", "INKS", "PARTIAL", "CONTROLLER", "ALSO",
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
