#include "base/buffer.h"
#include "protocol/document.h"
#include "support/unit.h"

/* `expected` has ' for ". */
static void assert_reads(const char *text, const char *expected)
{
	CLEANUP(cJSON_Delete) cJSON *value = NULL;
	struct error error = {0};

	if (document_parse(text, strlen(text), &value, &error) < 0)
		fail_msg("%s: %s", text, error.message);
	CLEANUP(free) char *json = cJSON_PrintUnformatted(value);
	for (char *quote = json; (quote = strchr(quote, '"'));)
		*quote = '\'';
	assert_string_equal(json, expected);
}

static void assert_fails(const char *text, int number, const char *message)
{
	cJSON *value = NULL;
	struct error error = {0};

	assert_int_equal(document_parse(text, strlen(text), &value, &error), number);
	assert_contains(error.message, message);
}

static void reads_yaml_and_json_alike(void **state UNUSED)
{
	const char *expected = "{'row':[{'text':'é'},{'bar':5}]}";

	assert_reads("{\"row\": [{\"text\": \"é\"}, {\"bar\": 5}]}", expected);
	assert_reads("row:\n- text: é\n- bar: 5", expected);
	assert_reads("\xEF\xBB\xBF# note\r\n---\r\nrow:\r\n  - text: é\r\n  - bar: 5\r\n---\r\n",
		     expected);
	assert_reads("```yaml\nrow:\n\u00A0 -\u00A0text:\u00A0é\n  - bar: 5\n```\n", expected);
	assert_reads("{row: [{text: \xE9}, {bar: 5},]}", expected);
	assert_reads("{'row': [{'text': 'é'}, {'bar': 5}]}", expected);
	assert_reads("a: |\n  one\n  two\nb: >\n  one\n  two",
		     "{'a':'one\\ntwo\\n','b':'one two'}");
}

static void keeps_what_was_typed(void **state UNUSED)
{
	assert_reads("[a, 1, -2.5, True, false, ~, null, '1', !!str 2, !!int 3]",
		     "['a',1,-2.5,true,false,null,null,'1','2',3]");
	assert_reads("[on, no, 09:00, 21.0, 007, 0x10, 1e3, nan, inf, 2026-12-24]",
		     "['on','no','09:00','21.0','007','0x10','1e3','nan','inf','2026-12-24']");
	assert_reads("css: |-\n  color: #f00", "{'css':'color: #f00'}");
	assert_reads("y: 1\n2: a\ntrue: b\nc:", "{'y':1,'2':'a','true':'b','c':null}");
}

static void follows_aliases_and_merges(void **state UNUSED)
{
	assert_reads("- &a {x: 1, y: 2}\n- *a\n- {<<: *a, y: 3}\n- {<<: [{x: 0}, *a]}",
		     "[{'x':1,'y':2},{'x':1,'y':2},{'y':3,'x':1},{'x':0,'y':2}]");
	assert_reads("- &a 1\n- &a 2\n- *a\n- {'<<': 3}", "[1,2,2,{'<<':3}]");
}

static void names_the_line_and_the_fix(void **state UNUSED)
{
	assert_fails("a:\n\t- b", -EINVAL, "line 2, column 1");
	assert_fails("a:\n\t- b", -EINVAL, "spaces, not tabs");
	assert_fails("a: 1\ntitle: Note: milk", -EINVAL, "line 2, column 12");
	assert_fails("a: 1\nb: !secret key", -EINVAL, "line 2: !secret is read as a tag");
	assert_fails("- color: #f00\n", -EINVAL, "write \"#f00\" in quotes");
	assert_fails("text: {{ states('x') }}", -EINVAL, "template");
	assert_fails("a: &x [*x]", -EINVAL, "no anchor &x");
	assert_fails("a: \"\\0\"", -EINVAL, "\\0");
	assert_fails("a: 1\n---\nb: 2", -EINVAL, "2 YAML documents");
	assert_fails("# nothing\n", -EINVAL, "empty");
	assert_fails("", -EINVAL, "empty");
	assert_fails("\x89PNG\r\n\x1A", -EINVAL, "neither JSON nor YAML");
}

static void does_not_take_broken_json_for_yaml(void **state UNUSED)
{
	assert_fails("[1 2]", -EINVAL, "not valid JSON");
	assert_fails("[[\"text\", Hello]]", -EINVAL, "not valid JSON");
}

static void bounds_depth_and_aliases(void **state UNUSED)
{
	CLEANUP(buffer_clear) struct buffer laughs = {0};
	CLEANUP(buffer_clear) struct buffer deep = {0};
	CLEANUP(buffer_clear) struct buffer stacked = {0};
	CLEANUP(buffer_clear) struct buffer wide = {0};

	buffer_printf(&laughs, "- &a0 lol\n");
	for (int i = 0; i < 30; i++)
		buffer_printf(&laughs, "- &a%d [*a%d, *a%d, *a%d]\n", i + 1, i, i, i);
	assert_fails(laughs.data, -E2BIG, "aliases copy more");

	for (int i = 0; i < 100000; i++)
		buffer_printf(&deep, "- ");
	assert_fails(deep.data, -E2BIG, "deeper than the limit of 64");

	buffer_printf(&stacked, "- &a0 []\n");
	for (int i = 0; i < 70; i++)
		buffer_printf(&stacked, "- &a%d [*a%d]\n", i + 1, i);
	assert_fails(stacked.data, -E2BIG, "line 64: nested deeper");

	buffer_printf(&wide, "- &a '%100000s'\n", "");
	for (int i = 0; i < 50; i++)
		buffer_printf(&wide, "- *a\n");
	assert_fails(wide.data, -E2BIG, "4 MiB");
}

static void tells_documents_from_other_text(void **state UNUSED)
{
	assert_int_equal(document_start(" [[1, 2]]"), DOCUMENT_START_JSON);
	assert_int_equal(document_start("[]"), DOCUMENT_START_JSON);
	assert_int_equal(document_start("# a\n\nrows:\n- a"), DOCUMENT_START_YAML);
	assert_int_equal(document_start("- a"), DOCUMENT_START_YAML);
	assert_int_equal(document_start("Report: May\na,b"), DOCUMENT_START_PAIR);
	assert_int_equal(document_start("09:00,Stand-up"), DOCUMENT_START_OTHER);
	assert_int_equal(document_start("-5\n-3"), DOCUMENT_START_OTHER);
	assert_int_equal(document_start(""), DOCUMENT_START_OTHER);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_yaml_and_json_alike),
		cmocka_unit_test(keeps_what_was_typed),
		cmocka_unit_test(follows_aliases_and_merges),
		cmocka_unit_test(names_the_line_and_the_fix),
		cmocka_unit_test(does_not_take_broken_json_for_yaml),
		cmocka_unit_test(bounds_depth_and_aliases),
		cmocka_unit_test(tells_documents_from_other_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
