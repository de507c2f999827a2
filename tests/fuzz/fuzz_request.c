/* A request is taken or refused in words, and what its reply repeats is clean. */

#include <string.h>

#include "base/base64.h"
#include "base/text.h"
#include "ipc/request.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool is_clean_line(const char *text)
{
	return text[0] && text_is_utf8(text, strlen(text)) && !strchr(text, '\n');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(cJSON_Delete) cJSON *content = NULL;
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct request request = {0};
	struct error error = {0};

	buffer_append(&request.text, data, size);
	int r = request_parse(&request, &error);
	if (r >= 0 && request.content_json.length > 0)
		r = json_parse(request.content_json.start, request.content_json.length, &content,
			       &error);
	if (content && cJSON_IsString(content))
		r = base64_decode(&bytes, content->valuestring, &error);
	if ((r < 0 && !is_clean_line(error.message)) || (request.id && !is_clean_line(request.id)))
		abort();
	request_clear(&request);
	return 0;
}
