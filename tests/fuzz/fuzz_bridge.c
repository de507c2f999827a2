/* Whatever arrives over the network: a body, a field of a query, a header. */
#include <string.h>

#include "bridge/request.h"
#include "http/guard.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(request_free) struct request *request = NULL;
	CLEANUP(free) char *text = strndup((const char *)data, size);
	struct error error;

	if (!text || request_new(COMMAND_SHOW, &request, &error) < 0)
		return 0;
	guard_check(&(struct credentials){text, text, NULL, text}, size % 2 ? "token" : NULL, false,
		    &error);

	char *value = text;
	const char *name = strsep(&value, "=");
	if (request_set_body(request, data, size, -1, &error) < 0 ||
	    (value && request_set_field(request, name, value, &error) < 0) ||
	    request_finish(request, "fuzz", &error) < 0)
		return 0;
	if (strcmp(reply_string(request->json, "cmd"), "show") != 0)
		abort();
	return 0;
}
