#include "support/unit.h"

#include "base/base64.h"
#include "base/text.h"
#include "picture/frame_png.h"
#include "protocol/json.h"
#include "protocol/warnings.h"

static void assert_decodes(const char *bytes, size_t length, const char *expected)
{
	CLEANUP(free) char *text = NULL;

	assert_int_equal(text_decode(bytes, length, &text), 0);
	assert_string_equal(text, expected);
}
#define ASSERT_DECODES(literal, expected) assert_decodes(literal, sizeof(literal) - 1, expected)

static void text_reads_every_encoding_alike(void **state UNUSED)
{
	ASSERT_DECODES("\xEF\xBB\xBFx°\r\ny\rz", "x°\ny\nz");
	ASSERT_DECODES("x\xB0\x80", "x°€");
	ASSERT_DECODES("\xFF\xFEx\0\xB0\0\x3D\xD8\x00\xDE", "x°😀");
	ASSERT_DECODES("\0x\0\xB0", "x°");
	ASSERT_DECODES("\xFF\xFE\x3D\xD8x\0", "\xEF\xBF\xBDx");
	ASSERT_DECODES("\xC0\xAF", "À¯");
	ASSERT_DECODES("", "");
}

static void a_line_has_no_controls_and_no_half_character(void **state UNUSED)
{
	char line[8];

	text_copy_line(line, sizeof(line), "a\n\x1B[b°€");
	assert_string_equal(line, "a  [b°");
}

static void a_slip_gets_the_nearest_name(void **state UNUSED)
{
	static const char *const words[] = {"rectangle", "line_to", "fill"};
	struct error error = {0};

	assert_int_equal(names_find(NAMES(words), " Line-To "), 1);
	assert_int_equal(names_find(NAMES(words), "line"), -ENOENT);
	assert_int_equal(names_lookup(NAMES(words), "rectangel", "a command", &error), -EINVAL);
	assert_string_equal(error.message,
			    "\"rectangel\" is not a command; did you mean \"rectangle\"?");
	assert_int_equal(names_lookup(NAMES(words), "circle", "a command", &error), -EINVAL);
	assert_contains(error.message, "use rectangle, line_to or fill");
}

static void durations_take_units_and_sums(void **state UNUSED)
{
	static const struct {
		const char *text;
		uint64_t milliseconds;
	} good[] = {{"500ms", 500},	 {"1.5", 1500},	      {" 5M ", 300000},
		    {"1h 30m", 5400000}, {"00:01:05", 65000}, {"7d", 604800000}};
	static const char *const bad[] = {"", "-1", "5x", "m", "1:30", "nan", "1e99", "1h30"};
	uint64_t us = 0;

	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		assert_int_equal(parse_duration(good[i].text, &us, NULL), 0);
		assert_int_equal(us, good[i].milliseconds * USEC_PER_MSEC);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(parse_duration(bad[i], &us, NULL), -EINVAL);
}

static void a_decimal_comma_is_not_guessed(void **state UNUSED)
{
	struct error error = {0};
	double number = 0;

	assert_int_equal(parse_number("21,5", &number, &error), -EINVAL);
	assert_contains(error.message, "point for decimals");
	assert_int_equal(parse_number("−2.5 ", &number, &error), 0);
	assert_true(number == -2.5);
}

static void base64_is_read_in_every_usual_form(void **state UNUSED)
{
	static const char *const forms[] = {"+/8+YQ==",
					    "-_8-YQ",
					    "+/8+\r\n YQ==\n",
					    "%2B/8%2BYQ%3D%3D",
					    "data:image/png;base64,+/8+YQ==",
					    "data:,%FB%FF>a"};
	CLEANUP(buffer_clear) struct buffer out = {0};
	struct error error = {0};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		assert_int_equal(base64_decode(&out, forms[i], NULL), 0);
		assert_string_equal(out.data, "\xFB\xFF>a");
		buffer_clear(&out);
	}
	assert_int_equal(base64_encode(&out, "\xFB\xFF>a", 4), 0);
	assert_string_equal(out.data, forms[0]);
	assert_int_equal(base64_decode(&out, "photo.png", &error), -EINVAL);
	assert_contains(error.message, "\".\" at character 6");
}

static int parse(const char *text, cJSON **ret, struct error *error)
{
	return json_parse(text, strlen(text), ret, error);
}

static void json_keeps_the_text_after_a_nul(void **state UNUSED)
{
	CLEANUP(cJSON_Delete) cJSON *value = NULL;

	assert_int_equal(parse("\"a\\u0000b\\\\u0000\xB0\"", &value, NULL), 0);
	assert_string_equal(value->valuestring, "a\xEF\xBF\xBD"
						"b\\u0000°");
}

static void json_errors_give_the_place(void **state UNUSED)
{
	struct error error = {0};
	cJSON *value = NULL;

	assert_int_equal(parse("[1,\n 2 3]", &value, &error), -EINVAL);
	assert_contains(error.message, "line 2, column 4");
	assert_int_equal(parse("[[\"bar\", NaN]]", &value, &error), -EINVAL);
	assert_contains(error.message, "JSON has no NaN");
	assert_int_equal(parse("{\"a\": 1, // one\n\"b\": 2}", &value, &error), -EINVAL);
	assert_contains(error.message, "JSON has no comments");
	assert_int_equal(parse("[1] x", &value, &error), -EINVAL);
	assert_int_equal(parse("[[1]", &value, &error), -EINVAL);
	assert_contains(error.message, "cut off");
	assert_null(value);
}

static void json_infinity_is_no_number(void **state UNUSED)
{
	CLEANUP(cJSON_Delete) cJSON *value = NULL;
	double number = 0;

	assert_int_equal(parse("[1e999, \"nan\"]", &value, NULL), 0);
	assert_int_equal(json_number(value->child, &number, NULL), -EINVAL);
	assert_int_equal(json_number(value->child->next, &number, NULL), -EINVAL);
}

static struct frame *frame_of(int width, int height, const char *digits)
{
	struct frame *frame = frame_new(width, height);

	for (size_t i = 0; i < frame_pixels(frame); i++)
		frame->inks[i] = (uint8_t)(digits[i] - '0');
	return frame;
}

static void mounting_turns_clockwise_and_comes_back(void **state UNUSED)
{
	static const char *const expected[2][4] = {{"120000", "010200", "000021", "002010"},
						   {"021000", "000201", "000120", "102000"}};
	CLEANUP(frame_free) struct frame *frame = frame_of(3, 2, "120000");

	for (int i = 0; i < 8; i++) {
		const struct mounting mounting = {i % 4 * 90, i >= 4};
		CLEANUP(frame_free)
		struct frame *wanted = frame_of(3 - i % 2, 2 + i % 2, expected[i / 4][i % 4]);
		CLEANUP(frame_free) struct frame *mounted = frame_mount(frame, mounting);
		CLEANUP(frame_free) struct frame *back = frame_unmount(mounted, mounting);

		assert_true(frame_equal(mounted, wanted));
		assert_true(frame_equal(back, frame));
	}
}

static void a_frame_survives_png(void **state UNUSED)
{
	const struct palette palette = palette_standard("r");
	CLEANUP(frame_free) struct frame *frame = frame_of(3, 2, "120021");
	CLEANUP(frame_free) struct frame *back = NULL;
	CLEANUP(buffer_clear) struct buffer png = {0};

	assert_int_equal(frame_to_png(frame, &palette, &png), 0);
	assert_int_equal(frame_from_png(png.data, png.length / 2, &palette, &back), -EBADMSG);
	assert_int_equal(frame_from_png(png.data, png.length, &palette, &back), 0);
	assert_true(frame_equal(frame, back));
}

static void a_full_list_of_warnings_counts_the_rest(void **state UNUSED)
{
	struct warnings warnings = {0};

	for (int i = 0; i < 2 * (WARNINGS_MAX - 1); i++)
		warnings_add(&warnings, "number %d", i / 2);
	assert_int_equal(warnings.count, WARNINGS_MAX - 1);
	for (int i = 0; i < 5; i++)
		warnings_add(&warnings, "other %d", i);
	assert_string_equal(warnings.messages[WARNINGS_MAX - 1], "and 5 more warnings");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_reads_every_encoding_alike),
		cmocka_unit_test(a_line_has_no_controls_and_no_half_character),
		cmocka_unit_test(a_slip_gets_the_nearest_name),
		cmocka_unit_test(durations_take_units_and_sums),
		cmocka_unit_test(a_decimal_comma_is_not_guessed),
		cmocka_unit_test(base64_is_read_in_every_usual_form),
		cmocka_unit_test(json_keeps_the_text_after_a_nul),
		cmocka_unit_test(json_errors_give_the_place),
		cmocka_unit_test(json_infinity_is_no_number),
		cmocka_unit_test(mounting_turns_clockwise_and_comes_back),
		cmocka_unit_test(a_frame_survives_png),
		cmocka_unit_test(a_full_list_of_warnings_counts_the_rest),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
