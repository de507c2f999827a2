/* Any bytes as a config file: no crash, and a refusal always has a message. */
#include "config/config.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(buffer_clear) struct buffer text = {0};
	struct error error = {0};
	struct config config;

	config_init(&config);
	int r = config_parse(&config, "fuzz", data, size, &error);
	if (r >= 0)
		r = config_finish(&config, &error);
	if (r < 0 && (r != -EINVAL || !error.message[0]))
		abort();
	if (config_format(&config, &text) < 0)
		abort();
	return 0;
}
