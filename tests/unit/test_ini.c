#include "base/buffer.h"
#include "base/ini.h"
#include "support/unit.h"

static int record(void *userdata, const struct ini_entry *entry, struct error *error)
{
	if (entry->key && strcmp(entry->key, "refused") == 0)
		return error_set(error, -ERANGE, "no");
	if (!entry->key)
		return buffer_printf(userdata, "%d[%s]", entry->line, entry->section);
	return buffer_printf(userdata, "%d %s.%s=<%s>", entry->line, entry->section, entry->key,
			     entry->value);
}

static void assert_reads_bytes(const char *text, size_t length, const char *expected)
{
	CLEANUP(buffer_clear) struct buffer seen = {0};
	struct error error = {0};

	if (ini_parse("f", text, length, record, &seen, &error) < 0)
		fail_msg("%s", error.message);
	assert_string_equal(seen.length ? seen.data : "", expected);
}

static void assert_reads(const char *text, const char *expected)
{
	assert_reads_bytes(text, strlen(text), expected);
}

static void assert_fails(const char *text, int number, const char *message)
{
	CLEANUP(buffer_clear) struct buffer seen = {0};
	struct error error = {0};

	assert_int_equal(ini_parse("f", text, strlen(text), record, &seen, &error), number);
	assert_contains(error.message, message);
}

static void reads_names_in_any_case(void **state UNUSED)
{
	assert_reads("a=1\n[ My-Bus ] # note\n  Busy-Level : Y\nb: 2\nc =",
		     "1 .a=<1>2[my-bus]3 my-bus.busy_level=<Y>4 my-bus.b=<2>5 my-bus.c=<>");
	assert_reads("", "");
}

static void reads_files_as_windows_saves_them(void **state UNUSED)
{
	static const char utf16[] = "\xFF\xFEk\0=\0\xB0\0\r\0\n\0";

	assert_reads("\xEF\xBB\xBF[s]\r\n\r\nk = 1\r\n", "1[s]3 s.k=<1>");
	assert_reads("k = 20 \xB0", "1 .k=<20 °>");
	assert_reads_bytes(utf16, sizeof(utf16) - 1, "1 .k=<°>");
}

static void tells_comments_from_values(void **state UNUSED)
{
	assert_reads("; a\n# b\nk = 1 # c\nl = 2\t; d\nm = # e", "3 .k=<1>4 .l=<2>5 .m=<>");
	assert_reads("k = a#b;c\nl = #b01010 # red", "1 .k=<a#b;c>2 .l=<#b01010>");
}

static void takes_quotes_off(void **state UNUSED)
{
	assert_reads("k = \"a # b\" # c\nl = 'x,'\nm = “y”", "1 .k=<a # b>2 .l=<x,>3 .m=<y>");
	assert_reads("k = 2.13\" HAT\nl = \"a\" b", "1 .k=<2.13\" HAT>2 .l=<\"a\" b>");
}

static void joins_continued_values(void **state UNUSED)
{
	assert_reads("k =\n  01 # a = b\n\n  # c\n\t02\n  l = 3", "1 .k=<01 02>6 .l=<3>");
	assert_reads("k = 01 \\\n02,\n03\n[s]", "1 .k=<01 02, 03>4[s]");
}

static void quoted_values_read_back(void **state UNUSED)
{
	static const char *const values[] = {"a", "a #b", "a,", "a\\", "\"a\"", "'a'", "“a”"};

	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		CLEANUP(buffer_clear) struct buffer text = {0};
		CLEANUP(buffer_clear) struct buffer expected = {0};
		const char *quote = ini_quote_for(values[i]);
		buffer_printf(&text, "k = %s%s%s", quote, values[i], quote);
		buffer_printf(&expected, "1 .k=<%s>", values[i]);
		assert_reads(text.data, expected.data);
	}
}

static void errors_name_their_line(void **state UNUSED)
{
	assert_fails("k = 1\nrotate 90", -EINVAL, "f:2: \"rotate 90\" is neither");
	assert_fails("\n[s", -EINVAL, "f:2: the section's name lacks");
	assert_fails("[s] k = 1", -EINVAL, "f:1: text follows");
	assert_fails("\nrefused = 1\n  2\n\nk = 1", -ERANGE, "f:2: no");
}

static void a_missing_file_keeps_its_errno(void **state UNUSED)
{
	struct error error = {0};

	assert_int_equal(ini_parse_file("no/such.conf", record, NULL, &error), -ENOENT);
	assert_contains(error.message, "cannot read no/such.conf");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_names_in_any_case),
		cmocka_unit_test(reads_files_as_windows_saves_them),
		cmocka_unit_test(tells_comments_from_values),
		cmocka_unit_test(takes_quotes_off),
		cmocka_unit_test(joins_continued_values),
		cmocka_unit_test(quoted_values_read_back),
		cmocka_unit_test(errors_name_their_line),
		cmocka_unit_test(a_missing_file_keeps_its_errno),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
