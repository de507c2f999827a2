#include "render/image/image.h"

#include <sys/stat.h>

#include "base/base64.h"
#include "render/image/decoder.h"

static int decode(const cJSON *value, struct sink *sink, const struct render_context *context,
		  struct canvas **ret)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct source source = {.fd = context->fd};
	struct stat status;

	if (cJSON_IsString(value)) {
		int r = base64_decode(&bytes, value->valuestring, context->error);
		if (r < 0)
			return r;
		source = (struct source){-1, (const uint8_t *)bytes.data, bytes.length};
	} else if (fstat(context->fd, &status) == 0) {
		source.size = (uint64_t)status.st_size;
	}
	int r = decode_png(&source, sink, context->warnings);
	if (r < 0)
		return r;
	*ret = sink_finish(sink);
	return 0;
}

int image_fit(const cJSON *value, int width, int height, enum fit fit,
	      const struct render_context *context, struct canvas **ret)
{
	CLEANUP(sink_clear)
	struct sink sink = {.width = width, .height = height, .fit = fit, .error = context->error};

	return decode(value, &sink, context, ret);
}

int image_load(const cJSON *value, const struct render_context *context, struct canvas **ret)
{
	CLEANUP(sink_clear) struct sink sink = {.error = context->error};

	return decode(value, &sink, context, ret);
}
