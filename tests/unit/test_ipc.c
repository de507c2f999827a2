#include "support/unit.h"

#include "base/io.h"
#include "ipc/connection.h"
#include "ipc/framer.h"

/* Feeds `step` bytes at a time, and gives each request or error code on a line. */
static char *frame_all(const char *bytes, size_t length, size_t step)
{
	struct framer framer = {0};
	struct buffer out = {0};

	buffer_append(&out, "", 0);
	for (size_t at = 0; !framer.ended; at += step) {
		if (at < length)
			framer_feed(&framer, bytes + at, MIN(step, length - at));
		else
			framer_end(&framer);
		for (int r = 1; r != 0;) {
			CLEANUP(buffer_clear) struct buffer text = {0};
			r = framer_next(&framer, &text, NULL);
			if (r != 0)
				buffer_printf(&out, "%s\n", r > 0 ? text.data : error_code_name(r));
			if (r < 0 && r != -EINVAL) {
				framer_clear(&framer);
				return out.data;
			}
		}
	}
	framer_clear(&framer);
	return out.data;
}

static void assert_frames(const char *bytes, size_t length, const char *expected)
{
	for (size_t step = 1; step <= length; step++) {
		CLEANUP(free) char *framed = frame_all(bytes, length, step);
		assert_string_equal(framed, expected);
	}
}
#define ASSERT_FRAMES(literal, expected) assert_frames(literal, sizeof(literal) - 1, expected)

static void requests_are_cut_wherever_the_reads_fall(void **state UNUSED)
{
	ASSERT_FRAMES("{\"a\":\"}\\\"\\\\\"}{\n \"b\":[{}]\n}\r\n",
		      "{\"a\":\"}\\\"\\\\\"}\n{\n \"b\":[{}]\n}\n");
	ASSERT_FRAMES("\xEF\xBB\xBF{}\n\xEF\xBB\xBF{}", "{}\n{}\n");
	ASSERT_FRAMES("\xFF\xFE{\0\"\0\x3D\xD8\x00\xDE\"\0}\0\r\0\n\0", "{\"😀\"}\n");
	ASSERT_FRAMES("\0{\0}", "{}\n");
}

static void a_junk_line_costs_one_error(void **state UNUSED)
{
	ASSERT_FRAMES("hello {} there\n{}", "bad_request\n{}\n");
	ASSERT_FRAMES("{}{\"a\":", "{}\nbad_request\n");
	ASSERT_FRAMES("x", "bad_request\n");
}

static void assert_framed_as(const char *open, const char *repeated, size_t count,
			     const char *close, bool accepted)
{
	CLEANUP(buffer_clear) struct buffer text = {0};

	buffer_printf(&text, "%s", open);
	for (size_t i = 0; i < count; i++)
		buffer_append(&text, repeated, strlen(repeated));
	buffer_printf(&text, "%s", close);

	CLEANUP(free) char *framed = frame_all(text.data, text.length, 65536);
	assert_int_equal(strcmp(framed, "too_large\n") != 0, accepted);
}

static void the_limits_are_exact(void **state UNUSED)
{
	assert_framed_as("", "[", LIMIT_JSON_DEPTH, "", true);
	assert_framed_as("", "[", LIMIT_JSON_DEPTH + 1, "", false);
	assert_framed_as("{\"k\":[", "10,", LIMIT_JSON_VALUES - 3, "null]}", true);
	assert_framed_as("{\"k\":[", "10,", LIMIT_JSON_VALUES - 2, "null]}", false);
	assert_framed_as("[\"....", "12345678", LIMIT_REQUEST_BYTES / 8 - 1, "\"]", true);
	assert_framed_as("[\".....", "12345678", LIMIT_REQUEST_BYTES / 8 - 1, "\"]", false);
}

static int parse(struct request *request, const char *text, struct error *error)
{
	*request = (struct request){0};
	buffer_append(&request->text, text, strlen(text));
	return request_parse(request, error);
}

static void values_may_be_strings_in_any_case(void **state UNUSED)
{
	struct request request;

	assert_int_equal(
		parse(&request,
		      "{\"Text\": \"hi\" ,\"FIT\":\"Cover \",\"rotate\":\"-90\",\"red\":\"False\","
		      "\"region\":\"1, 2, 30, 40\",\"ttl\":\"5m\",\"stale-after\":2,\"z\":\"\","
		      "\"wait\":\"true\",\"image\":null,\"test_pattern\":\"False\",\"layer\":7}",
		      NULL),
		0);
	assert_int_equal(request.command, COMMAND_SHOW);
	assert_int_equal(request.content, CONTENT_TEXT);
	assert_int_equal(request.content_json.length, 4);
	assert_int_equal(request.options.fit, FIT_COVER);
	assert_int_equal(request.options.rotate, 270);
	assert_false(request.options.red);
	assert_true(rect_equal(region_resolve(&request.options.region, 99, 99),
			       (struct rect){1, 2, 30, 40}));
	assert_int_equal(request.options.ttl_us, 5 * USEC_PER_MINUTE);
	assert_int_equal(request.options.stale_after_us, 2 * USEC_PER_SEC);
	assert_int_equal(request.options.wait, WAIT_YES);
	assert_string_equal(request.options.layer, "7");
	assert_false(options_given(&request.options, "z"));
	request_clear(&request);
}

static void each_mistake_is_named(void **state UNUSED)
{
	static const char *const cases[][2] = {
		{"[]", "not an array"},
		{"{}", "no \"cmd\""},
		{"{\"cmd\":\"shwo\"}", "did you mean \"show\""},
		{"{\"cmd\":\"show\"}", "needs content"},
		{"{\"cmd\":\"clear\",\"text\":\"a\"}", "takes no \"text\""},
		{"{\"text\":\"a\",\"draw\":[]}", "both \"text\" and \"draw\""},
		{"{\"text\":\"a\",\"dithre\":1}", "did you mean \"dither\""},
		{"{\"text\":\"a\",\"rotate\":45}", "rotate: 45 is not a quarter turn"},
		{"{\"text\":\"a\",\"threshold\":1e999}", "threshold: "},
		{"{\"text\":\"a\",\"region\":[0,0,5]}", "region: expected four"},
		{"{\"cmd\":\"temperature\"}", "needs \"celsius\""},
		{"{\"cmd\":\"status\",}", "line 1, column"},
		{"{cmd:1}", "double quotes"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct request request;
		struct error error = {0};

		assert_int_equal(parse(&request, cases[i][0], &error), -EINVAL);
		assert_contains(error.message, cases[i][1]);
		request_clear(&request);
	}
}

static void the_id_outlives_a_mistake_and_keeps_its_digits(void **state UNUSED)
{
	struct request request;

	assert_int_equal(parse(&request, "{\"fit\":1,\"id\":18446744073709551615}", NULL), -EINVAL);
	assert_string_equal(request.id, "18446744073709551615");
	request_clear(&request);
	assert_int_equal(parse(&request, "{\"id\":{\"a\":\n[\"\xB0\"]},\"cmd\":\"status\"}", NULL),
			 0);
	assert_string_equal(request.id, "{\"a\":[\"°\"]}");
	request_clear(&request);
}

static void a_request_that_never_ends_is_told_what_it_lacks(void **state UNUSED)
{
	static const char request[] = "{\"id\":3,\"text\":\"a 5\" nail\"}\n";
	const struct connection_host host = {.request_us = USEC_PER_MSEC};
	struct connection *connection = NULL;
	sd_event *event = NULL;
	char reply[512] = "";
	int pair[2];

	assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, pair), 0);
	assert_true(sd_event_new(&event) >= 0);
	assert_int_equal(connection_new(event, pair[0], &host, &connection), 0);
	assert_int_equal(io_write_all(pair[1], request, strlen(request)), 0);
	while (read(pair[1], reply, sizeof(reply) - 1) < 0)
		assert_true(sd_event_run(event, 30 * USEC_PER_SEC) > 0);
	assert_contains(reply, "missing closing quote");
	assert_contains(reply, "\"id\":3");
	connection_free(connection);
	sd_event_unref(event);
	close(pair[1]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(requests_are_cut_wherever_the_reads_fall),
		cmocka_unit_test(a_junk_line_costs_one_error),
		cmocka_unit_test(the_limits_are_exact),
		cmocka_unit_test(values_may_be_strings_in_any_case),
		cmocka_unit_test(each_mistake_is_named),
		cmocka_unit_test(the_id_outlives_a_mistake_and_keeps_its_digits),
		cmocka_unit_test(a_request_that_never_ends_is_told_what_it_lacks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
