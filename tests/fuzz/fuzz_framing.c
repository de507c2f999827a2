/* However a stream is cut into reads, it must give the same requests. */

#include <string.h>

#include "ipc/framer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void frame_stream(const uint8_t *data, size_t size, size_t step, struct buffer *out)
{
	struct framer framer = {0};
	int r = 0;

	for (size_t at = 0; !framer.ended && r == 0; at += step) {
		if (at < size)
			framer_feed(&framer, data + at, MIN(step, size - at));
		else
			framer_end(&framer);
		do {
			CLEANUP(buffer_clear) struct buffer text = {0};
			struct error error = {0};

			r = framer_next(&framer, &text, &error);
			if (r != 0)
				buffer_printf(out, "<%d>", r);
			buffer_append(out, text.data, text.length);
		} while (r > 0 || r == -EINVAL);
	}
	framer_clear(&framer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(buffer_clear) struct buffer whole = {0};
	CLEANUP(buffer_clear) struct buffer pieces = {0};

	frame_stream(data, size, size + 1, &whole);
	frame_stream(data, size, size % 7 + 1, &pieces);
	if (whole.length != pieces.length || memcmp(whole.data, pieces.data, whole.length) != 0)
		abort();
	return 0;
}
