/* What is read as JSON or YAML goes to the daemon as JSON within its limits. */

#include <string.h>

#include "protocol/document.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(cJSON_Delete) cJSON *value = NULL;
	CLEANUP(cJSON_Delete) cJSON *again = NULL;
	struct error error = {0};

	if (document_parse(data, size, &value, &error) < 0) {
		if (!error.message[0])
			abort();
		return 0;
	}

	CLEANUP(free) char *text = cJSON_PrintUnformatted(value);
	if (json_parse(text, strlen(text), &again, &error) < 0)
		abort();
	return 0;
}
