#include <math.h>

#include "base/number.h"
#include "support/unit.h"

static void assert_reads(const char *text, enum decimal_mark mark, double value, bool is_ambiguous)
{
	struct number number;

	if (!number_read_alone(text, mark, &number))
		fail_msg("\"%s\" is not read", text);
	if (fabs(number.value - value) > fabs(value) * 1e-12 || number.is_ambiguous != is_ambiguous)
		fail_msg("\"%s\" is %g, ambiguous: %d", text, number.value, number.is_ambiguous);
}

static void reads_numbers_as_people_write_them(void **state UNUSED)
{
	static const struct {
		const char *text;
		double value;
	} cases[] = {
		{"5", 5},
		{" +5. ", 5},
		{".5", 0.5},
		{"−5", -5},
		{"–5,5 °C", -5.5},
		{"0,123", 0.123},
		{"1234,567", 1234.567},
		{"1.234,5 W", 1234.5},
		{"1,234.5", 1234.5},
		{"1,234,567", 1234567},
		{"1.234.567", 1234567},
		{"12,34,567.5", 1234567.5},
		{"1 234", 1234},
		{"1\u202F234\u00A0567,891\u00A0€", 1234567.891},
		{"1'234.50", 1234.5},
		{"€45", 45},
		{"-$1,200.00", -1200},
		{"CHF -3", -3},
		{"($45.10)", -45.1},
		{"(63%)", 63},
		{"63 %", 63},
		{"<0.1", 0.1},
		{"1.234e3", 1234},
		{"1,5E-2", 0.015},
		{"5 m3", 5},
		{"12km/h", 12},
		{"3 eggs", 3},
		{"0.25-", -0.25},
		{"－１２．５％", -12.5},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		for (enum decimal_mark mark = DECIMAL_UNKNOWN; mark <= DECIMAL_COMMA; mark++)
			assert_reads(cases[i].text, mark, cases[i].value, false);
}

static void says_where_a_number_has_two_meanings(void **state UNUSED)
{
	assert_reads("1,234 W", DECIMAL_UNKNOWN, 1234, true);
	assert_reads("48.213", DECIMAL_UNKNOWN, 48.213, true);
	assert_reads("1,234", DECIMAL_COMMA, 1.234, false);
	assert_reads("1.234", DECIMAL_COMMA, 1234, false);
	assert_reads("1,234", DECIMAL_POINT, 1234, false);
}

static void tells_the_mark_that_a_number_proves(void **state UNUSED)
{
	static const char *const texts[][3] = {
		[DECIMAL_UNKNOWN] = {"5", "1,234", "1 234"},
		[DECIMAL_POINT] = {"1.5", "1,234,567", "0.123"},
		[DECIMAL_COMMA] = {"1,5", "1.234.567", "1 234,567"},
	};
	struct number number;

	for (size_t mark = 0; mark < ARRAY_SIZE(texts); mark++)
		for (size_t i = 0; i < ARRAY_SIZE(texts[0]); i++) {
			assert_true(number_read(texts[mark][i], DECIMAL_UNKNOWN, &number));
			assert_int_equal(number.mark, mark);
		}
}

static void leaves_other_text_alone(void **state UNUSED)
{
	static const char *const texts[] = {
		"",	 "-",	       "M41",	      "12:30", "2026-12-24", "24.12.2026",
		"1.2.3", "1,2,3",      "192.168.1.1", "3f4a1", "5 12",	     "1e999",
		"(5",	 "1,234,5",    "3 weeks ago", "5x7",   "inf",	     "0x10",
		"12/4",	 "24/12/2026", "3–5",
	};
	struct number number;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		if (number_read_alone(texts[i], DECIMAL_UNKNOWN, &number))
			fail_msg("\"%s\" is read as %g", texts[i], number.value);
}

static int per_cent(const char *text)
{
	struct number part;
	struct number whole;

	if (!number_read(text, DECIMAL_UNKNOWN, &part) || !number_read_whole(&part, &whole))
		return -1;
	return (int)lround(100 * part.value * part.scale / (whole.value * whole.scale));
}

static void reads_a_part_of_a_whole(void **state UNUSED)
{
	assert_int_equal(per_cent("1.6T/1.8T"), 89);
	assert_int_equal(per_cent("512MiB / 2GiB"), 25);
	assert_int_equal(per_cent("900 W of 1,8 kW"), 50);
	assert_int_equal(per_cent("3 of 5 done"), 60);
	assert_int_equal(per_cent("€45/€90"), 50);
	assert_int_equal(per_cent("63% of 120G"), -1);
	assert_int_equal(per_cent("24/12/2026"), -1);
	assert_int_equal(per_cent("3/0"), -1);
}

static void knows_a_prefix_from_a_unit(void **state UNUSED)
{
	static const struct {
		const char *text, *base;
		double scale;
	} cases[] = {{"2 kWh", "Wh", 1e3}, {"2Gi", "", 1 << 30},  {"2 ms", "s", 1e-3},
		     {"2 min", "min", 1},  {"2 Tage", "Tage", 1}, {"2 Pa", "Pa", 1}};
	struct number number;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(number_read_alone(cases[i].text, DECIMAL_UNKNOWN, &number));
		assert_string_equal(number_base_unit(number.unit, number.scale), cases[i].base);
		assert_true(fabs(number.scale / cases[i].scale - 1) < 1e-9);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_numbers_as_people_write_them),
		cmocka_unit_test(says_where_a_number_has_two_meanings),
		cmocka_unit_test(tells_the_mark_that_a_number_proves),
		cmocka_unit_test(leaves_other_text_alone),
		cmocka_unit_test(reads_a_part_of_a_whole),
		cmocka_unit_test(knows_a_prefix_from_a_unit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
