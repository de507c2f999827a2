#include "ipc/framer.h"

#include <string.h>

#include "protocol/limits.h"

static int decode(struct framer *framer)
{
	struct buffer *undecoded = &framer->undecoded;
	size_t used = 0;
	int r = 0;

	if (!framer->encoding_known) {
		if (undecoded->length < 2 && !framer->ended)
			return 0;
		framer->encoding = text_detect(undecoded->data, undecoded->length, &used);
		framer->encoding_known = true;
	}
	used = undecoded->length;
	if (framer->encoding == TEXT_UTF8)
		r = buffer_append(&framer->input, undecoded->data, used);
	else
		r = text_append_utf16(&framer->input, undecoded->data, undecoded->length,
				      framer->encoding, &used);
	buffer_consume(undecoded, used);
	return r;
}

int framer_feed(struct framer *framer, const void *data, size_t length)
{
	if (framer->encoding_known && framer->encoding == TEXT_UTF8)
		return buffer_append(&framer->input, data, length);

	int r = buffer_append(&framer->undecoded, data, length);
	return r < 0 ? r : decode(framer);
}

void framer_end(struct framer *framer)
{
	framer->ended = true;
	if (framer->undecoded.length > 0)
		decode(framer);
}

/* Drops what may stand between requests: blanks, the bytes of a byte-order mark (each of several
 * joined files has one), NULs, and the rest of a line that was refused. */
static void skip_padding(struct framer *framer)
{
	size_t at = 0;

	for (; framer->scanned == 0 && at < framer->input.length; at++) {
		char c = framer->input.data[at];
		if (framer->skipping_line)
			framer->skipping_line = c != '\n';
		else if (!json_is_blank(c) && !strchr("\xEF\xBB\xBF", c))
			break;
	}
	if (at > 0)
		buffer_consume(&framer->input, at);
}

/* A request may be 32 MiB, while what follows it is at most one read: copy the smaller. */
static int take_request(struct framer *framer, struct buffer *ret, struct error *error)
{
	struct buffer *input = &framer->input;
	size_t length = framer->scanned;

	framer->scan = (struct json_scan){0};
	framer->scanned = 0;
	if (length < input->length - length) {
		if (buffer_append(ret, input->data, length) < 0)
			return error_no_memory(error);
		buffer_consume(input, length);
		return 1;
	}

	struct buffer rest = {0};
	if (length < input->length &&
	    buffer_append(&rest, input->data + length, input->length - length) < 0)
		return error_no_memory(error);
	input->length = length;
	input->data[length] = '\0';
	*ret = *input;
	*input = rest;
	return 1;
}

int framer_next(struct framer *framer, struct buffer *ret, struct error *error)
{
	struct buffer *input = &framer->input;
	size_t used = 0;

	skip_padding(framer);
	if (input->length == 0)
		return 0;
	if (input->data[0] != '{' && input->data[0] != '[') {
		framer->skipping_line = true;
		return error_set(error, -EINVAL,
				 "`%.*s` is not a request; send a JSON object such as "
				 "{\"cmd\":\"show\",\"text\":\"Hello\"}, or use epctl",
				 (int)MIN(strcspn(input->data, "\r\n"), 24), input->data);
	}

	int complete = json_scan_feed(&framer->scan, input->data + framer->scanned,
				      input->length - framer->scanned, &used, error);
	if (complete < 0)
		return complete;
	framer->scanned += used;
	if (framer->scanned > LIMIT_REQUEST_BYTES)
		return error_set(error, -E2BIG,
				 "the request is above the limit of %zu MiB; send a large picture "
				 "with `epctl show`, which passes the file itself",
				 LIMIT_REQUEST_BYTES / MEBIBYTE);
	if (complete)
		return take_request(framer, ret, error);
	if (!framer->ended)
		return 0;

	*ret = *input;
	*input = (struct buffer){0};
	framer->scanned = 0;
	return error_set(error, -EINVAL, "the request is cut off: a closing %s is missing",
			 json_scan_missing(&framer->scan));
}

bool framer_is_empty(struct framer *framer)
{
	skip_padding(framer);
	return framer->input.length == 0 && framer->undecoded.length == 0;
}

void framer_clear(struct framer *framer)
{
	buffer_clear(&framer->input);
	buffer_clear(&framer->undecoded);
	framer->scanned = 0;
}
