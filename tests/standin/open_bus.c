/* Usage: open-bus [SECTION.KEY=VALUE...]. Opens the spidev back end and closes it again, so that a
 * test can see what that alone does to a panel. */
#include <stdio.h>

#include "bus/spidev.h"

int main(int argc, char **argv)
{
	CLEANUP(bus_free) struct bus *bus = NULL;
	struct error error = {0};
	struct config config;
	int r = 0;

	config_init(&config);
	for (int i = 1; r >= 0 && i < argc; i++)
		r = config_override(&config, argv[i], &error);
	if (r >= 0)
		r = config_finish(&config, &error);
	if (r >= 0)
		r = spidev_open(&config.bus, &bus, &error);
	if (r < 0)
		fprintf(stderr, "%s\n", error.message);
	return -r;
}
