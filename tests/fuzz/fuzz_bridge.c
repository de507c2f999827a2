/* Whatever arrives over the network: a body, a field of a query, a header. */
#include <string.h>

#include "bridge/body.h"
#include "bridge/chat.h"
#include "bridge/keypath.h"
#include "http/guard.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(request_free) struct request *request = NULL;
	CLEANUP(free) char *text = strndup((const char *)data, size);
	struct error error;

	if (!text || request_new(COMMAND_SHOW, &request, &error) < 0)
		return 0;
	guard_check(&(struct credentials){text, text, NULL, text, NULL}, size % 2 ? "token" : NULL,
		    false, &error);

	char *value = text;
	const char *name = strsep(&value, "=");
	if (body_read(request, &(struct body){.data = data, .length = size, .fd = -1}, &error) <
		    0 ||
	    (value && request_set_field(request, name, value, &error) < 0) ||
	    request_finish(request, "fuzz", &error) < 0)
		return 0;
	/* Only the end of an alert is no `show`, and it never clears every layer. */
	if (strcmp(reply_string(request->json, "cmd"), "show") != 0 &&
	    !(request->ends_alert && json_member(request->json, "layer")))
		abort();
	keypath_exists(request->json, name);
	chat_unmark(text);
	return 0;
}
