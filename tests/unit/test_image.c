#include <sys/mman.h>

#include "base/io.h"
#include "render/image/decoder.h"
#include "render/image/exif.h"
#include "support/unit.h"

static void test_exif_in_either_byte_order(UNUSED void **state)
{
	static const uint8_t intel[] =
		"Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0";
	static const uint8_t motorola[] = "MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x08\0";
	static const uint8_t astray[] = "MM\0*\xFF\xFF\xFF\xFF";

	assert_int_equal(exif_orientation(intel, sizeof(intel)), 6);
	assert_int_equal(exif_orientation(motorola, sizeof(motorola)), 8);
	assert_int_equal(exif_orientation(astray, sizeof(astray)), 0);
	for (size_t length = 0; length < sizeof(intel); length++)
		assert_int_equal(exif_orientation(intel, length), 0);
}

static void test_a_file_that_shrinks_is_cut_off(UNUSED void **state)
{
	static const char file[] = "P5 2 2 255\nabcd";
	CLEANUP(close) int fd = memfd_create("picture", 0);
	const struct source source = {.fd = fd, .size = strlen(file)};
	struct error error = {0};
	CLEANUP(sink_clear) struct sink sink = {.error = &error};

	assert_int_equal(io_write_all(fd, file, strlen(file) - 1), 0);
	assert_int_equal(decode_pnm(&source, &sink), -EBADMSG);
	assert_contains(error.message, "cut off");
}

static void test_the_reader_seeks_within_and_beyond_its_buffer(UNUSED void **state)
{
	static uint8_t data[40000];
	const struct source source = {.fd = -1, .data = data, .size = sizeof(data)};
	const uint64_t offsets[] = {5, 3, 16386, 16387, 39999, 0};
	struct reader reader = {.source = &source};

	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = (uint8_t)(i % 251);
	for (size_t i = 0; i < ARRAY_SIZE(offsets); i++) {
		reader_seek(&reader, offsets[i]);
		assert_int_equal(reader_byte(&reader), offsets[i] % 251);
		assert_int_equal(reader_tell(&reader), offsets[i] + 1);
	}
	assert_false(reader.ended);
	reader_seek(&reader, sizeof(data));
	assert_int_equal(reader_byte(&reader), -1);
	assert_true(reader.ended);
}

static void test_scaling_keeps_white_exactly_white(UNUSED void **state)
{
	static uint32_t row[30011];
	const int lengths[] = {1, 2, 7, 29, 30, 31, 119, 121, 997, 3841, 30011};

	memset(row, 0xFF, sizeof(row));
	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		const struct axis across = {lengths[i], 30, 0, 30};
		const struct axis down = {lengths[ARRAY_SIZE(lengths) - 1 - i], 5, 1, 3};
		struct scaler *scaler = scaler_new(across, down);
		uint32_t out[30 * 3];

		for (int y = down.from - 1; y >= 0; y--)
			scaler_add(scaler, &(struct pixel_run){0, y, 1, across.from, row});
		scaler_write(scaler, out, 1, 30);
		assert_memory_equal(out, row, sizeof(out));
		scaler_free(scaler);
	}
}

static void test_a_picture_at_its_own_size_has_a_lower_limit(UNUSED void **state)
{
	struct error error = {0};
	CLEANUP(sink_clear) struct sink own = {.error = &error};
	CLEANUP(sink_clear) struct sink fitted = {.width = 9, .height = 9, .error = &error};

	assert_int_equal(sink_plan(&fitted, 5000, 4000, 1), 0);
	assert_int_equal(sink_plan(&own, 5000, 4000, 1), -E2BIG);
	assert_contains(error.message, "16 megapixels");
	assert_int_equal(sink_plan(&own, 30, 20, 6), 0);
	assert_int_equal(own.canvas->width, 20);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_exif_in_either_byte_order),
		cmocka_unit_test(test_a_file_that_shrinks_is_cut_off),
		cmocka_unit_test(test_the_reader_seeks_within_and_beyond_its_buffer),
		cmocka_unit_test(test_scaling_keeps_white_exactly_white),
		cmocka_unit_test(test_a_picture_at_its_own_size_has_a_lower_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
