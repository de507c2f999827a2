#include "base/buffer.h"
#include "render/draw/rows/readings.h"
#include "support/unit.h"

/* The values between blanks, and then "!" if there was a warning; or else the error. */
static void assert_list(const char *text, const char *expected)
{
	CLEANUP(cJSON_Delete) cJSON *value = cJSON_CreateString(text);
	CLEANUP(buffer_clear) struct buffer seen = {0};
	CLEANUP(series_clear) struct series series = {0};
	struct warnings warnings = {0};
	struct error error = {0};

	if (series_from_json(&(struct reader){&error, &warnings, .where = ""}, value, &series) <
	    0) {
		assert_string_equal(error.message, expected);
		return;
	}
	for (size_t i = 0; i < series.count; i++)
		buffer_printf(&seen, isnan(series.values[i]) ? "%s_" : "%s%g", i > 0 ? " " : "",
			      series.values[i]);
	buffer_printf(&seen, "%s", warnings.count > 0 ? "!" : "");
	assert_string_equal(seen.data, expected);
}

static void reads_lists_with_any_separator(void **state UNUSED)
{
	assert_list("0.9,1.3,0.6", "0.9 1.3 0.6");
	assert_list("1, 2.5,,null,-3", "1 2.5 _ _ -3");
	assert_list("1\n2  3\n", "1 2 3");
	assert_list("100 200 300", "100 200 300");
	assert_list("['1.234', 'unavailable', None, 2]", "1.234 _ _ 2");
	assert_list("1.234,2.345", "1.234 2.345");
	assert_list("21 °C, 22 °C", "21 22");
	assert_list("21 °C", "21");
	assert_list("1 234\r\n\r\n987", "1234 987");
	assert_list("", "");
	assert_list("1,x", "value 1: \"x\" is not a number");
	assert_list("1 x 2 y", "value 1: \"x\" is not a number");
}

static void reads_lists_with_decimal_commas(void **state UNUSED)
{
	assert_list("20,5, 21,0, 21,5, 22,0", "20.5 21 21.5 22");
	assert_list("20,5 21 −1,5", "20.5 21 -1.5");
	assert_list("20,5;;21,0", "20.5 _ 21");
	assert_list("20,5\n21,0", "20.5 21");
	assert_list("1.234; 987,5", "1234 987.5");
	assert_list("1,234; 0,5", "1.234 0.5");
}

static void warns_of_a_list_with_two_meanings(void **state UNUSED)
{
	assert_list("1,234, 1,300", "1234 1300!");
	assert_list("1, 2,3, 4", "1 2.3 4!");
	assert_list("1,000,2,000", "1 0 2 0!");
	assert_list("100 200\n300 400", "100 200 300 400!");
	assert_list("5 min; 1 h", "5 1!");
}

static void brings_prefixes_to_one_unit(void **state UNUSED)
{
	assert_list("0 900M 1.2G", "0 900 1200");
	assert_list("1.5 kW; 500 W", "1.5 0.5");
}

/* In per cent, and negative if there was a warning. */
static int bar(const char *text, const char *low, const char *high)
{
	CLEANUP(cJSON_Delete) cJSON *value = cJSON_CreateString(text);
	CLEANUP(cJSON_Delete) cJSON *min = low ? cJSON_CreateString(low) : NULL;
	CLEANUP(cJSON_Delete) cJSON *max = high ? cJSON_CreateString(high) : NULL;
	struct warnings warnings = {0};
	struct error error = {0};
	struct meter meter;

	assert_int_equal(meter_from_json(&(struct reader){&error, &warnings, .where = ""}, "",
					 value, min, max, &meter),
			 0);
	return (int)lround(100 * meter.fraction) * (warnings.count > 0 ? -1 : 1);
}

static void fills_a_bar_as_its_value_says(void **state UNUSED)
{
	assert_int_equal(bar("63% of 120G", NULL, NULL), 63);
	assert_int_equal(bar("1.500,5 W", NULL, "3000"), 50);
	assert_int_equal(bar("1,500 W", NULL, "3000"), -50);
	assert_int_equal(bar("−2", "-10", "10"), 40);
	assert_int_equal(bar("€45", NULL, "€90"), 50);
	assert_int_equal(bar("900G/1.8T", NULL, NULL), 50);
	assert_int_equal(bar("2/8 GB", NULL, NULL), 25);
	assert_int_equal(bar("1.500 / 3.000,0", NULL, NULL), 50);
	assert_int_equal(bar("3/5", NULL, "6"), 50);
	assert_int_equal(bar("unavailable", NULL, NULL), 0);
}

static void matches_a_prefix_with_the_range(void **state UNUSED)
{
	assert_int_equal(bar("3.2 kW", NULL, "10"), 32);
	assert_int_equal(bar("3.2 kW", NULL, "5000"), 64);
	assert_int_equal(bar("3.2 kW", NULL, "5000 W"), 64);
	assert_int_equal(bar("512M", NULL, "2G"), 26);
	assert_int_equal(bar("1500", NULL, "2k"), 75);
	assert_int_equal(bar("2700K", NULL, "5400"), 50);
	assert_int_equal(bar("250 ms", NULL, "1000"), 25);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_lists_with_any_separator),
		cmocka_unit_test(reads_lists_with_decimal_commas),
		cmocka_unit_test(warns_of_a_list_with_two_meanings),
		cmocka_unit_test(brings_prefixes_to_one_unit),
		cmocka_unit_test(fills_a_bar_as_its_value_says),
		cmocka_unit_test(matches_a_prefix_with_the_range),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
