#include "base/argv.h"
#include "base/buffer.h"
#include "support/unit.h"

static const struct flag flags[] = {
	{"config", "FILE", "read this", .letter = 'c'},
	{"color", .argument = "NAME"},
	{"verbose", NULL, "say more", .letter = 'v'},
	{"stale-after", "TIME", .help = "mark it"},
	{"red", .is_switch = true},
};

/* The items as "flag=value" and "<operand>", and then any message. */
static void assert_reads(const char *line, bool getopt_forms, const char *expected)
{
	CLEANUP(buffer_clear) struct buffer seen = {0};
	CLEANUP(free) char *copy = strdup(line);
	char *words[16] = {0};
	struct argv_reader reader = {NAMES(flags), words, .getopt_forms = getopt_forms};
	struct argv_item item;
	struct error error;
	int r = 0;

	char *rest = copy;
	for (size_t i = 0; rest; i++)
		words[i] = strsep(&rest, " ");
	while ((r = argv_next(&reader, &item, &error)) > 0)
		if (item.flag)
			buffer_printf(&seen, "%s=%s;", item.flag->name, item.value ?: "");
		else
			buffer_printf(&seen, "<%s>", item.value);
	buffer_printf(&seen, "%s", r < 0 ? error.message : "");
	assert_string_equal(seen.data, expected);
}

static void reads_every_form_of_a_flag(void **state UNUSED)
{
	assert_reads("--config a --config=b=c -c d -ce --config= -v", false,
		     "config=a;config=b=c;config=d;config=e;config=;verbose=;");
	assert_reads("--Stale_After 5m", false, "stale-after=5m;");
	assert_reads("--red --no-red --red=no", false, "red=true;red=false;red=no;");
	assert_reads("--config -5 --config --other", false, "config=-5;config=--other;");
}

static void leaves_text_with_a_dash_to_be_an_operand(void **state UNUSED)
{
	assert_reads("- -5°C --- a -- -v -- b", false, "<-><-5°C><---><a><-v><--><b>");
}

static void takes_the_forms_of_getopt_where_asked(void **state UNUSED)
{
	assert_reads("--conf a -vvcb -vc d", true,
		     "config=a;verbose=;verbose=;config=b;verbose=;config=d;");
	assert_reads("--co a", true, "--co is not a flag");
	assert_reads("--conf a", false, "--conf is not a flag; did you mean --config?");
	assert_reads("-vc a", false, "-vc is not a flag");
}

static void names_what_is_wrong(void **state UNUSED)
{
	assert_reads("--config", false, "--config needs a value: --config FILE");
	assert_reads("--config --verbose", false, "--config needs a value: --config FILE");
	assert_reads("--verbose=1", false, "--verbose takes no value");
	assert_reads("--no-red=1", false, "--no-red takes no value");
	assert_reads("--verbos=1", false, "--verbos is not a flag; did you mean --verbose?");
	assert_reads("-color", true, "-color is not a flag; did you mean --color?");
}

static void prints_the_flags_that_have_help(void **state UNUSED)
{
	CLEANUP(free) char *text = NULL;
	size_t length = 0;

	FILE *out = open_memstream(&text, &length);
	flags_print(out, NAMES(flags));
	fclose(out);
	assert_string_equal(text, "  -c, --config FILE       read this\n"
				  "  -v, --verbose           say more\n"
				  "      --stale-after TIME  mark it\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_every_form_of_a_flag),
		cmocka_unit_test(leaves_text_with_a_dash_to_be_an_operand),
		cmocka_unit_test(takes_the_forms_of_getopt_where_asked),
		cmocka_unit_test(names_what_is_wrong),
		cmocka_unit_test(prints_the_flags_that_have_help),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
