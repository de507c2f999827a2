#include "sensor/probe.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error;
	double celsius = 0;

	probe_parse(data, size, size % 2, &celsius, &error);
	if (!(celsius >= -80 && celsius <= 125))
		abort();
	return 0;
}
