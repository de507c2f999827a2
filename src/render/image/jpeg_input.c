#include "render/image/jpeg_input.h"

#include <string.h>

#define MARKER_PREFIX 0xFF
#define MARKER_SOS 0xDA

/* The offset of the next marker that ends a scan's data, or of the end of the file. */
static uint64_t find_marker(struct reader *reader)
{
	while (reader->at < reader->length || reader_fill(reader)) {
		const uint8_t *found = memchr(reader->buffer + reader->at, MARKER_PREFIX,
					      reader->length - reader->at);
		if (!found) {
			reader->at = reader->length;
			continue;
		}

		int code = MARKER_PREFIX;
		reader->at = (size_t)(found - reader->buffer);
		while (code == MARKER_PREFIX)
			code = reader_byte(reader);
		if (code > 0 && (code < JPEG_RST0 || code > JPEG_RST0 + 7))
			return reader_tell(reader) - 2;
	}
	return reader_tell(reader);
}

/* Where the next segment begins after the one at `start`. */
static uint64_t measure_segment(struct reader *reader, uint64_t start, bool *ret_is_ac_scan)
{
	uint8_t head[4] = {0};

	*ret_is_ac_scan = false;
	reader_seek(reader, start);
	if (!reader_read(reader, head, 2) || head[1] == JPEG_EOI ||
	    !reader_read(reader, head + 2, 2))
		return UINT64_MAX;

	uint64_t end = start + 2 + (uint64_t)MAX(head[2] << 8 | head[3], 2);
	if (head[1] == MARKER_SOS) {
		reader_seek(reader, end - 3); /* Ss, the scan's first coefficient */
		*ret_is_ac_scan = reader_byte(reader) > 0;
	}
	reader_seek(reader, end);
	return find_marker(reader);
}

static void pass_ac_scans(struct jpeg_input *input)
{
	uint64_t start = reader_tell(&input->reader);

	for (bool is_ac_scan = true; start >= input->segment_end && is_ac_scan;) {
		input->segment_end = measure_segment(&input->reader, start, &is_ac_scan);
		if (is_ac_scan)
			start = input->segment_end;
	}
	reader_seek(&input->reader, start);
}

static boolean on_fill(j_decompress_ptr jpeg)
{
	static const JOCTET end[] = {MARKER_PREFIX, JPEG_EOI};
	struct jpeg_input *input = (struct jpeg_input *)jpeg->src;
	struct reader *reader = &input->reader;

	if (input->dc_only)
		pass_ac_scans(input);
	if (reader->at == reader->length && !reader_fill(reader)) {
		input->manager.next_input_byte = end;
		input->manager.bytes_in_buffer = sizeof(end);
		return TRUE;
	}

	size_t count =
		(size_t)MIN(reader->length - reader->at, input->segment_end - reader_tell(reader));
	input->manager.next_input_byte = reader->buffer + reader->at;
	input->manager.bytes_in_buffer = count;
	reader->at += count;
	return TRUE;
}

/* Takes back the bytes that libjpeg has not used, and goes on `count` bytes after them. */
static void move_on(struct jpeg_input *input, uint64_t count)
{
	if (!input->reader.ended)
		reader_seek(&input->reader,
			    reader_tell(&input->reader) - input->manager.bytes_in_buffer + count);
	input->manager.bytes_in_buffer = 0;
}

static void on_skip(j_decompress_ptr jpeg, long count)
{
	if (count > 0)
		move_on((struct jpeg_input *)jpeg->src, (uint64_t)count);
}

static void do_nothing(UNUSED j_decompress_ptr jpeg)
{
}

void jpeg_input_attach(struct jpeg_input *input, const struct source *source, j_decompress_ptr jpeg)
{
	input->manager = (struct jpeg_source_mgr){
		.init_source = do_nothing,
		.fill_input_buffer = on_fill,
		.skip_input_data = on_skip,
		.resync_to_restart = jpeg_resync_to_restart,
		.term_source = do_nothing,
	};
	input->reader.source = source;
	input->segment_end = UINT64_MAX;
	jpeg->src = &input->manager;
}

/* Stands in for one of libjpeg's "virtual arrays" of blocks, which it reaches a few rows at a time.
 */
struct dc_array {
	JDIMENSION width;
	JCOEF *means;
	JBLOCKARRAY window; /* the rows that libjpeg is using, as whole blocks */
	JDIMENSION window_start, window_rows;
};

static jvirt_barray_ptr on_request(j_common_ptr jpeg, int pool, UNUSED boolean zeroed,
				   JDIMENSION width, JDIMENSION height, JDIMENSION most_rows)
{
	struct dc_array *array = jpeg->mem->alloc_small(jpeg, pool, sizeof(*array));
	size_t size = (size_t)width * height * sizeof(JCOEF);

	*array = (struct dc_array){.width = width};
	array->means = memset(jpeg->mem->alloc_large(jpeg, pool, size), 0, size);
	array->window = jpeg->mem->alloc_barray(jpeg, pool, width, most_rows);
	for (JDIMENSION y = 0; y < most_rows; y++)
		memset(array->window[y], 0, width * sizeof(JBLOCK));
	return (jvirt_barray_ptr)array;
}

static JBLOCKARRAY on_access(UNUSED j_common_ptr jpeg, jvirt_barray_ptr handle, JDIMENSION start,
			     JDIMENSION rows, boolean writable)
{
	struct dc_array *array = (struct dc_array *)handle;

	for (JDIMENSION y = 0; y < array->window_rows; y++)
		for (JDIMENSION x = 0; x < array->width; x++)
			array->means[(array->window_start + y) * array->width + x] =
				array->window[y][x][0];
	for (JDIMENSION y = 0; y < rows; y++)
		for (JDIMENSION x = 0; x < array->width; x++)
			array->window[y][x][0] = array->means[(start + y) * array->width + x];
	array->window_start = start;
	array->window_rows = writable ? rows : 0;
	return array->window;
}

void jpeg_input_dc_only(struct jpeg_input *input, j_decompress_ptr jpeg)
{
	move_on(input, 0);
	uint64_t start = reader_tell(&input->reader);
	input->segment_end = find_marker(&input->reader);
	reader_seek(&input->reader, start);
	input->dc_only = true;

	jpeg->do_block_smoothing = FALSE;
	jpeg->mem->request_virt_barray = on_request;
	jpeg->mem->access_virt_barray = on_access;
}
