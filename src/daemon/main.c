/* epaperd: the service that owns one e-paper panel. */

#include <stdio.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

#include "daemon/listing.h"
#include "daemon/log.h"
#include "daemon/service.h"

#define EXIT_USAGE 2

static int fail(int status, const struct error *error)
{
	log_error("%s", error->message);
	sd_notifyf(false, "STATUS=%s\nERRNO=%d", error->message, -error->number);
	return status;
}

static int run(const struct flags *flags)
{
	CLEANUP(free) struct daemon *daemon = calloc(1, sizeof(*daemon));
	struct error error = {-ENOMEM, "out of memory"};

	if (!daemon)
		return fail(EXIT_FAILURE, &error);
	daemon->flags = flags;
	/* The unit does not restart on EX_CONFIG: a wrong config will not mend itself. */
	if (settings_load(flags, &daemon->settings, &error) < 0 ||
	    settings_find_group(&daemon->settings, &error) < 0)
		return fail(EX_CONFIG, &error);

	int r = flags->mode == MODE_CHECK_CONFIG
			? listing_print_config(&daemon->settings, flags->verbose, &error)
			: service_run(daemon, &error);
	return r < 0 ? fail(EXIT_FAILURE, &error) : EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	struct error error = {0};
	struct flags flags;

	int r = flags_parse(argc, argv, &flags, &error);
	log_open(flags.verbose);
	if (r < 0)
		return fail(EXIT_USAGE, &error);

	switch (flags.mode) {
	case MODE_HELP:
		flags_print_help();
		break;
	case MODE_VERSION:
		puts("epaperd " PACKAGE_VERSION);
		break;
	case MODE_LIST_PANELS:
		r = listing_print_panels(&error);
		break;
	case MODE_LIST_KEYS:
		r = listing_print_keys(&error);
		break;
	case MODE_CHECK_CONFIG:
	case MODE_RUN:
		return run(&flags);
	}
	return r < 0 ? fail(EXIT_FAILURE, &error) : EXIT_SUCCESS;
}
