#include "support/unit.h"

#include <stdio.h>

#include "base/io.h"
#include "bridge/body.h"
#include "bridge/settings.h"
#include "bridge/sniff.h"
#include "http/guard.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void test_sniff(UNUSED void **state)
{
	static const struct {
		const char *data;
		size_t length;
		enum sniffed kind;
	} cases[] = {
		{BYTES(""), SNIFFED_NOTHING},
		{BYTES(" \r\n"), SNIFFED_NOTHING},
		{BYTES("21.5"), SNIFFED_TEXT},
		{BYTES("true"), SNIFFED_TEXT},
		{BYTES("\"quoted\""), SNIFFED_TEXT},
		{BYTES("[ALERT] door"), SNIFFED_TEXT},
		{BYTES("[12:30] washing done"), SNIFFED_TEXT},
		{BYTES("[42]"), SNIFFED_TEXT},
		{BYTES("[ ] milk"), SNIFFED_TEXT},
		{BYTES("[[wiki]]"), SNIFFED_TEXT},
		{BYTES("{name} is home"), SNIFFED_TEXT},
		{BYTES("{{ states('sensor.x') }}"), SNIFFED_TEXT},
		{BYTES("{note: milk}"), SNIFFED_TEXT},
		{BYTES("BMW is charged"), SNIFFED_TEXT},
		{BYTES("GIF89a is a format"), SNIFFED_TEXT},
		{BYTES("P1 alarm"), SNIFFED_TEXT},
		{BYTES("P1 12 30"), SNIFFED_TEXT},
		{BYTES("P2\n10 20 free spaces"), SNIFFED_TEXT},
		{BYTES("<3 you"), SNIFFED_TEXT},
		{BYTES("<b>bold</b>"), SNIFFED_TEXT},
		{BYTES("\033[1mbold\033[0m"), SNIFFED_TEXT},
		{BYTES("21\xB0 Latin-1"), SNIFFED_TEXT},
		{BYTES("terminated\0"), SNIFFED_TEXT},
		{BYTES("\xFF\xFEH\0i\0"), SNIFFED_TEXT},
		{BYTES("# Shopping\n[x] milk"), SNIFFED_TEXT},
		{BYTES("// a note\n{\"text\":1}"), SNIFFED_JSON},
		{BYTES("```json\n[[\"fill\"]]\n```"), SNIFFED_JSON},
		{BYTES("{}"), SNIFFED_JSON},
		{BYTES("[]\n"), SNIFFED_JSON},
		{BYTES("\xEF\xBB\xBF\r\n {\"text\":1}"), SNIFFED_JSON},
		{BYTES("\xFF\xFE{\0\"\0"), SNIFFED_JSON},
		{BYTES("{\"text\":\"cut"), SNIFFED_JSON},
		{BYTES("{'text': 'Python'}"), SNIFFED_JSON},
		{BYTES("{text:cmd.exe}"), SNIFFED_JSON},
		{BYTES("{“text”:“Word”}"), SNIFFED_JSON},
		{BYTES("[\n [\"fill\"],\n]"), SNIFFED_JSON},
		{BYTES("[{type: text}]"), SNIFFED_JSON},
		{BYTES("\x89PNG\r\n\x1A\n"), SNIFFED_IMAGE},
		{BYTES("\xFF\xD8\xFF\xE0"), SNIFFED_IMAGE},
		{BYTES("BM6\0\0\0\0\0\0\0006"), SNIFFED_IMAGE},
		{BYTES("\0\0\0 ftypheic"), SNIFFED_IMAGE},
		{BYTES("P1\n# made by hand\n2 2\n0 1\n1 0\n"), SNIFFED_IMAGE},
		{BYTES("P1 2 2 0 1 1 0"), SNIFFED_IMAGE},
		{BYTES("P4 8 2 \xFF\xFF"), SNIFFED_IMAGE},
		{BYTES("<?xml version=\"1.0\"?><svg/>"), SNIFFED_IMAGE},
		{BYTES("<!DOCTYPE html><title>404"), SNIFFED_IMAGE},
		{BYTES("data:image/png;base64,AAAA"), SNIFFED_ENCODED_IMAGE},
		{BYTES("iVBORw0KGgoAAAA"), SNIFFED_ENCODED_IMAGE},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (sniff(cases[i].data, cases[i].length) != cases[i].kind)
			fail_msg("case %zu, `%s`, is not of kind %d", i, cases[i].data,
				 cases[i].kind);
}

/* `expected` is part of the request as it is sent, or of the error. */
static void check_request(enum command command, const char *body, const char *name,
			  const char *value, int result, const char *expected)
{
	CLEANUP(request_free) struct request *request = NULL;
	struct error error = {0};

	assert_int_equal(request_new(command, &request, &error), 0);
	int r = body_read(request, &(struct body){.data = body, .length = strlen(body), .fd = -1},
			  &error);
	if (r >= 0 && name)
		r = request_set_field(request, name, value, &error);
	if (r >= 0)
		r = request_finish(request, "c", &error);
	CLEANUP(free) char *text = cJSON_PrintUnformatted(request->json);
	assert_contains(r < 0 ? error.message : text, expected);
	assert_int_equal(r, result);
}

static void check_show(const char *body, const char *expected)
{
	check_request(COMMAND_SHOW, body, NULL, NULL, 0, expected);
}

static void test_kinds_of_body(UNUSED void **state)
{
	check_show("a \"b\"\r\n", "{\"text\":\"a \\\"b\\\"\",\"cmd\":\"show\",\"client\":\"c\"}");
	check_show("[[\"fill\"]]", "{\"draw\":[[\"fill\"]]");
	check_show("[{\"op\":\"chart\",\"type\":\"bars\"}]", "{\"draw\":[{");
	check_show("[{\"type\":\"text\"}]", "{\"drawcustom\":[{\"type\":\"text\"}]");
	check_show("{\"qr\":\"x\",\"client\":\"me\"}", "\"client\":\"me\",\"cmd\":\"show\"}");
}

static void test_yaml(UNUSED void **state)
{
	check_show("card:\n  title: Hall\nttl: 5m\n",
		   "{\"card\":{\"title\":\"Hall\"},\"ttl\":\"5m\"");
	check_show("# mine\r\nqr: abc\r\ninvert: true\r\n", "{\"qr\":\"abc\",\"invert\":true");
	check_show("markdown: |\n  # Hi\n", "{\"markdown\":\"# Hi");
	check_show("row:\n- text: a\n", "{\"layout\":{\"row\":[{\"text\":\"a\"}]}");
	check_show("- [rectangle, 1, 2, 3, 4]\n- [fill]\n", "{\"draw\":[[\"rectangle\",1,");
	check_show("- type: text\n  x: 1\n  y: 2\n",
		   "{\"drawcustom\":[{\"type\":\"text\",\"x\":1,\"y\":2}]");
	check_show(
		"action: open_epaper_link.drawcustom\ntarget: {device_id: a}\ndata:\n  rotate: 90\n"
		"  payload:\n  - type: debug_grid\n",
		"{\"drawcustom\":{\"rotate\":90,\"payload\":[{\"type\":\"debug_grid\"}]}");
	check_request(COMMAND_SHOW, "card:\n  title: a: b\n", NULL, NULL, -EINVAL, "line 2");
	check_request(COMMAND_SHOW, "", "layout", "row: [{text: a}]", 0, "\"layout\":{\"row\":");
	check_request(COMMAND_SHOW, "", "table", "a,b\n1,2", 0, "\"table\":\"a,b\\n1,2\"");
	check_request(COMMAND_CLEAR, "layer: bell", NULL, NULL, 0, "{\"layer\":\"bell\"");
	check_request(COMMAND_PAGE, "weather\n", NULL, NULL, 0, "\"page\":\"weather\"");
}

static void test_prose_is_neither_yaml_nor_json(UNUSED void **state)
{
	static const char *const texts[] = {
		"text: call Bob",
		"text: call Bob\nfrom: Alice",
		"Text: hi\nTitle: Dr",
		"Temp: 21\nWind: 4",
		"- milk\n- eggs",
		"- [ ] milk\n- [x] eggs",
		"- type: apple\n  count: 3",
		"Table:\n- plates\n- cups",
		"---\nBack at five",
		"note: a: b\nc",
		"['Kitchen', 'Hall'] are on",
		"['Kitchen']",
		"[\"Hall\"] is on",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		CLEANUP(request_free) struct request *request = NULL;
		const struct body body = {.data = texts[i], .length = strlen(texts[i]), .fd = -1};

		assert_int_equal(request_new(COMMAND_SHOW, &request, NULL), 0);
		assert_int_equal(body_read(request, &body, NULL), 0);
		assert_string_equal(reply_string(request->json, "text"), texts[i]);
	}
	check_show("{\"text\":[\"Milk\",2]}", "{\"text\":\"Milk\\n2\"");
	check_request(COMMAND_SHOW, "[['fill']]", NULL, NULL, -EINVAL, "not valid JSON");
}

static void test_service_data_keeps_its_own_keys(UNUSED void **state)
{
	check_show("{\"payload\":[],\"rotate\":90,\"layer\":\"a\",\"ttl\":60,\"dither\":2}",
		   "{\"drawcustom\":{\"payload\":[],\"rotate\":90,\"ttl\":60,\"dither\":2},"
		   "\"layer\":\"a\",");
}

static void test_command_cannot_be_changed(UNUSED void **state)
{
	static const char *const bodies[] = {
		"{\"cmd\":\"store\"}",
		"{\" CMD \":\"store\",\"text\":\"x\"}",
		"{\"cmd\":\"show\",\"cmd\":\"store\",\"text\":\"x\"}",
		"{\"cmd\":[\"show\"],\"text\":\"x\"}",
		"{\"payload\":[],\"cmd\":\"store\"}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(bodies); i++)
		check_request(COMMAND_SHOW, bodies[i], NULL, NULL, -EINVAL, "only \"show\"");
	check_request(COMMAND_SHOW, "x", "cmd", "store", -EINVAL, "only \"show\"");
	check_request(COMMAND_CLEAR, "doorbell", NULL, NULL, -EINVAL, "{\"layer\":");
}

static void test_fields(UNUSED void **state)
{
	const char *body = "{\"text\":\"x\",\"TTL\":5}";

	check_request(COMMAND_SHOW, body, "ttl", "1m", 0, "{\"text\":\"x\",\"ttl\":\"1m\",");
	check_request(COMMAND_SHOW, body, "ttl", "", 0, "\"TTL\":5");
	check_request(COMMAND_SHOW, body, "stale-after", "1h", 0, "\"stale_after\":\"1h\"");
	check_request(COMMAND_SHOW, body, "fit", "covr", -EINVAL, "did you mean \"cover\"");
	check_request(COMMAND_SHOW, body, "ditter", "none", -EINVAL, "did you mean \"dither\"");
	check_request(COMMAND_SHOW, body, "text", "y", -EINVAL, "given twice");
	check_request(COMMAND_SHOW, "", "txet", "y", -EINVAL, "did you mean \"text\"");
	check_request(COMMAND_SHOW, "", "card", "{\"rows\":[]}", 0, "\"card\":{\"rows\":[]}");
	check_request(COMMAND_SHOW, "", "layer", "a", -EINVAL, "nothing to show");
}

static void test_picture_travels_as_a_descriptor(UNUSED void **state)
{
	CLEANUP(request_free) struct request *request = NULL;
	CLEANUP(buffer_clear) struct buffer passed = {0};

	assert_int_equal(request_new(COMMAND_SHOW, &request, NULL), 0);
	assert_int_equal(
		body_read(request, &(struct body){BYTES("\x89PNG\0\1"), -1, .as = NULL}, NULL), 0);
	assert_true(cJSON_IsTrue(json_member(json_member(request->json, "image"), "fd")));
	assert_int_equal(io_read_all(request->fd, 100, &passed), 0);
	assert_int_equal(passed.length, 6);
	assert_memory_equal(passed.data, "\x89PNG\0\1", 6);
}

static void test_guard(UNUSED void **state)
{
	static const struct {
		const char *token;
		struct credentials credentials;
		int result;
	} cases[] = {
		{NULL, {.host = "localhost:8471"}, 0},
		{NULL, {.host = "127.0.0.2"}, 0},
		{NULL, {.host = "[::1]:8471", .origin = "http://[::1]:8471"}, 0},
		{NULL, {.host = "rebound.example:8471"}, -EACCES},
		{NULL, {.host = "127.0.0.1.example"}, -EACCES},
		{NULL, {.host = "localhost.example"}, -EACCES},
		{NULL, {.host = "localhost:8471", .origin = "http://localhost:8080"}, -EACCES},
		{NULL, {.host = "localhost:8471", .origin = "null"}, -EACCES},
		{NULL, {.host = "localhost:8471", .fetch_site = "same-site"}, -EACCES},
		{"abc", {.host = "pi.example", .authorization = "bearer  abc "}, 0},
		{"abc", {.host = "localhost"}, -ENOKEY},
		{"abc", {.authorization = "Bearer "}, -ENOKEY},
		{"abc", {.authorization = "Bearer ab"}, -ENOKEY},
		{"abc", {.authorization = "Bearer abd"}, -ENOKEY},
		{"abc", {.authorization = "Bearer abcabc"}, -ENOKEY},
		{"abc", {"pi.example", "http://other.example", NULL, "Bearer abc", NULL}, -EACCES},
		{"abc",
		 {"127.0.0.1", "https://proxy.example", "same-origin", "Bearer abc", NULL},
		 0},
		{"abc", {.authorization = "Basic dTphYmM="}, 0},	   /* u:abc */
		{"abc", {.authorization = "basic OmFiYw=="}, 0},	   /* :abc */
		{"abc", {.authorization = "Basic YWJjOg=="}, 0},	   /* abc: */
		{"a:c", {.authorization = "Basic dTphOmM="}, 0},	   /* u:a:c */
		{"abc", {.authorization = "Basic YWJjOng="}, -ENOKEY},	   /* abc:x */
		{"abc", {.authorization = "Basic dTphYmMAeA=="}, -ENOKEY}, /* u:abc, a NUL, x */
		{"abc", {.authorization = "Basic Og=="}, -ENOKEY},	   /* : */
		{"abc", {.authorization = "Basic abc"}, -ENOKEY},
		{"abc", {.authorization = "Basic "}, -ENOKEY},
		{"abc", {.gotify_key = "abc"}, 0},
		{"abc", {.gotify_key = ""}, -ENOKEY},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (guard_check(&cases[i].credentials, cases[i].token, false, NULL) !=
		    cases[i].result)
			fail_msg("case %zu does not give %d", i, cases[i].result);
}

/* Values that a panel's profile would read otherwise. */
static void test_a_setting_ends_with_its_line_or_quote(UNUSED void **state)
{
	static const char *const cases[][2] = {
		{"socket = DOMAIN\\\n", "DOMAIN\\"},
		{"  SOCKET=a, b, ; c\r\n", "a, b,"},
		{"socket = \" a # b \" # c", " a # b "},
		{"socket = 'a', 'b'", "a"},
		{"socket = \"a", "\"a"},
		{"socket = a=b#c", "a=b#c"},
		{"socket = a\nsocket = #123456", NULL},
		{"socket: “a”", "a"},
	};
	const struct setting none[1] = {{0}};
	const struct program program = {.name = "bridge", .settings = none};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(close) int fd = client_memfd(cases[i][0], strlen(cases[i][0]), NULL);
		struct common_settings values = {0};
		char flag[64];
		char *argv[] = {flag, flag, NULL};

		snprintf(flag, sizeof(flag), "--config=/proc/self/fd/%d", fd);
		assert_int_equal(settings_load(&program, 2, argv, &values, NULL), 1);
		if (cases[i][1])
			assert_string_equal(values.socket, cases[i][1]);
		else
			assert_null(values.socket);
		settings_free(&program, &values);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_sniff),
		cmocka_unit_test(test_kinds_of_body),
		cmocka_unit_test(test_service_data_keeps_its_own_keys),
		cmocka_unit_test(test_command_cannot_be_changed),
		cmocka_unit_test(test_fields),
		cmocka_unit_test(test_yaml),
		cmocka_unit_test(test_prose_is_neither_yaml_nor_json),
		cmocka_unit_test(test_picture_travels_as_a_descriptor),
		cmocka_unit_test(test_guard),
		cmocka_unit_test(test_a_setting_ends_with_its_line_or_quote),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
