#include <time.h>

#include "base/buffer.h"
#include "render/draw/rows/grid.h"
#include "render/draw/rows/moment.h"
#include "support/unit.h"

#define STRING(text) (&(cJSON){.type = cJSON_String, .valuestring = (text)})

/* Cells between bars, rows between slashes, and "#" after a header; or else the error. */
static void assert_form(const char *text, struct grid_form form, const char *expected)
{
	CLEANUP(cJSON_Delete) cJSON *value = cJSON_CreateString(text);
	CLEANUP(buffer_clear) struct buffer seen = {0};
	CLEANUP(grid_clear) struct grid grid = {0};
	char scratch[JSON_SCRATCH_SIZE];
	struct error error = {0};

	if (grid_read(&(struct reader){.error = &error, .where = ""}, value, form, &grid) < 0) {
		assert_contains(error.message, expected);
		return;
	}
	buffer_reserve(&seen, 0);
	for (size_t row = 0; row < grid.rows; row++)
		for (size_t column = 0; column < grid.columns; column++)
			buffer_printf(&seen, "%s%s",
				      column > 0		    ? "|"
				      : row == 1 && grid.has_header ? " # "
				      : row > 0			    ? " / "
								    : "",
				      cell_text(grid_cell(&grid, row, column), scratch));
	assert_string_equal(seen.data, expected);
}

static void assert_reads(const char *text, const char *expected)
{
	assert_form(text, (struct grid_form){0}, expected);
}

static void reads_one_table_however_it_is_saved(void **state UNUSED)
{
	static const char *const forms[] = {
		"Line,To,min\nU8,Old Town,3\n12,Zoo,15",
		"\xEF\xBB\xBFLine;To;min\r\nU8;Old Town;3\r\n12;Zoo;15\r\n\r\n",
		"Line\tTo\tmin\rU8\tOld Town\t3\r12\tZoo\t15\r",
		"\"Line\", \"To\", \"min\"\n\"U8\", \"Old Town\", \"3\"\n 12 , Zoo , 15 ",
		"Departures\n\nLine,To,min\nU8,Old Town,3\n\n12,Zoo,15\n",
		"Departures;;;\nFrom: Main St;;;\n;;;\nLine;To;min;\nU8;Old "
		"Town;3;\n;;;\n12;Zoo;15;",
		",,,\n,Line,To,min\n,U8,Old Town,3\n,12,Zoo,15",
		"# By A, B and C\n#\n# 1, 2, 3\n#\n#\n#\n#\n#\n#\n#\n#\n#\n#\n# Free to use\n"
		"Line,To,min\nU8,Old Town,3\n12,Zoo,15",
		"sep=@\nLine@To@min\nU8@Old Town@3\n12@Zoo@15",
		"```csv\nLine,To,min\nU8,Old Town,3\n12,Zoo,15\n```\n",
		",,Due\nLine,To,min\nU8,Old Town,3\n12,Zoo,15",
		"Line\u00A0\u00A0To\u00A0\u00A0min\nU8  Old\u00A0Town  3\n12  Zoo  15",
		"Line^To^min\nU8^Old Town^3\n12^Zoo^15",
		"| Line | To | min |\n|---|:--|--:|\n| U8 | Old Town | 3 |\n| 12 | Zoo | 15 |",
		"┌──┬──┐\n│ Line │ To │ min │\n├──┼──┤\n│ U8 │ Old Town │ 3 │\n│ 12 │ Zoo │ 15 "
		"│\n└──┘",
		"Line  To        min\nU8    Old Town    3\n12    Zoo        15",
		"Next departures from here\nLine To       min\n---- -------- ---\nU8   Old Town   "
		"3\n"
		"12   Zoo       15",
		"\033[1mLine\033[0m  To  min\nU8  Old Town  3\n12  Zoo  15",
		"[[\"Line\",\"To\",\"min\"],[\"U8\",\"Old Town\",3],[12,\"Zoo\",15]]",
		"[{\"Line\":\"U8\",\"To\":\"Old "
		"Town\",\"min\":3},{\"min\":15,\"To\":\"Zoo\",\"Line\":12}]",
		"{\"Line\":\"U8\",\"To\":\"Old "
		"Town\",\"min\":3}\n{\"Line\":12,\"To\":\"Zoo\",\"min\":15}\n",
		"{\"ok\":1,\"a\":{\"Line\":[\"U8\",12],\"To\":[\"Old "
		"Town\",\"Zoo\"],\"min\":[3,15]}}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		assert_reads(forms[i], "Line|To|min # U8|Old Town|3 / 12|Zoo|15");
}

static void tells_separators_from_what_fields_hold(void **state UNUSED)
{
	assert_reads("Mo;4,5\nTu;7,0", "Mo|4,5 / Tu|7,0");
	assert_reads("a,b\n\"x,\n\"\"y\"\"\",1\nz;w,2", "a|b # x,\n\"y\"|1 / z;w|2");
	assert_reads("temp\n20,5\n21\n-1,5", "temp # 20,5 / 21 / -1,5");
	assert_reads("a,b\n5\" disk,1", "a|b # 5\" disk|1");
	assert_reads("a\tb\n\"Hi\" she said\t1\nx\t2", "a|b # \"Hi\" she said|1 / x|2");
	assert_reads("root:x:0:0\nbin:x:2:2", "root|x|0|0 / bin|x|2|2");
	assert_reads("12:30:00\n12:31:00", "12:30:00 / 12:31:00");
	assert_reads("a,b,c\n1\n2,3", "a|b|c # 1|| / 2|3|");
	assert_reads("a,b\n1,2\n\"x,3\ny,4", "row 3 opens a quote");
	assert_form("a/b\n1/2", (struct grid_form){.separator = STRING("/")}, "a|b # 1|2");
	assert_form("a", (struct grid_form){.separator = STRING("--")}, "one character");
}

static void reads_the_output_of_commands(void **state UNUSED)
{
	assert_reads("Filesystem      Size  Used Avail Use% Mounted on\n"
		     "/dev/root        29G  4,1G   24G  15% /\n"
		     "tmpfs           1,9G     0  1,9G   0% /run\n",
		     "Filesystem|Size|Used|Avail|Use%|Mounted on # /dev/root|29G|4,1G|24G|15%|/ / "
		     "tmpfs|1,9G|0|1,9G|0%|/run");
	assert_reads("USER   PID    VSZ   RSS TTY   COMMAND\n"
		     "root     1   2480   512 ?     /sbin/init splash\n"
		     "pi     812 3481264 210044 tty1 web --a b,c\n",
		     "USER|PID|VSZ|RSS|TTY|COMMAND # root|1|2480|512|?|/sbin/init splash / "
		     "pi|812|3481264|210044|tty1|web --a b,c");
	assert_reads(
		"CONTAINER ID   COMMAND     CREATED       PORTS   NAMES\n"
		"0a1b2c3d4e5f   \"/run a…\"   3 weeks ago           web\n"
		"9f8e7d6c5b4a   \"/init\"     5 hours ago           db\n",
		"CONTAINER ID|COMMAND|CREATED|PORTS|NAMES # 0a1b2c3d4e5f|\"/run a…\"|3 weeks ago||"
		"web / 9f8e7d6c5b4a|\"/init\"|5 hours ago||db");
	assert_reads(
		"        total   used  cache\nMem:     3.7G   1.2G   2.0G\nSwap:     99M     0B\n",
		"|total|used|cache # Mem:|3.7G|1.2G|2.0G / Swap:|99M|0B|");
	assert_reads("CITY  °C RAIN\n東京   9 no\nOslo  -3 yes\n",
		     "CITY|°C|RAIN # 東京|9|no / Oslo|-3|yes");
	assert_reads(
		"UNIT   LEFT\na      1h\nb      2h\nc      3h\n\nPass --all to see the rest.\n",
		"UNIT|LEFT # a|1h / b|2h / c|3h / Pass --all to see the rest.|");
	assert_reads(" r   free   si so\n 7 22510392    0  1\n", "r|free|si|so # 7|22510392|0|1");
	assert_reads("     12 GET\n      3 POST\n", "12|GET / 3|POST");
	assert_reads("Living room 21.5\nHall 19\n", "Living room|21.5 / Hall|19");
	assert_reads("Buy milk\nPay rent\n", "Buy milk / Pay rent");
	assert_reads("[ OK ] disk\n", "[ OK ] disk");
	assert_reads(" \n", "");
}

static void guesses_the_header(void **state UNUSED)
{
	assert_reads("09:00,Stand-up\n10:30,Dentist", "09:00|Stand-up / 10:30|Dentist");
	assert_reads("Mo,\nTu,4\nWe,5", "Mo| / Tu|4 / We|5");
	assert_reads(",price\n0,1.5", "|price # 0|1.5");
	assert_reads("Room,2025,2026\nHall,4,5", "Room|2025|2026 # Hall|4|5");
	assert_reads("Who,Chore\nAnn,Bins", "Who|Chore # Ann|Bins");
	assert_reads("[[\"Ann\",\"Bins\"],[\"Bo\",\"Dog\"]]", "Ann|Bins / Bo|Dog");
	assert_form("Ann,Bins\nBo,Dog", (struct grid_form){.header = STRING("no")},
		    "Ann|Bins / Bo|Dog");
	assert_form("1,2\n3,4", (struct grid_form){.header = STRING("yes")}, "1|2 # 3|4");
}

static void reads_the_shapes_of_json(void **state UNUSED)
{
	assert_reads("{\"up\":true,\"load\":0.5,\"x\":null}", "up|true / load|0.5 / x|");
	assert_reads("{\"a\":{\"n\":1},\"b\":{\"n\":2}}", "|n # a|1 / b|2");
	assert_reads("[{\"a\":{\"b\":1},\"c\":[1,2]},{\"d\":{\"text\":\"x\"}}]",
		     "a.b|c|d # 1|1, 2| / ||x");
	assert_reads("[[{\"state\":1},{\"state\":2}]]", "state # 1 / 2");
	assert_reads("[\"Milk\",\"Eggs\"]", "Milk / Eggs");
	assert_reads("[{\"a\":1},2]", "row 2: expected an object");
	assert_reads("[[1,2],[3", "cut off");
}

static void finds_columns_by_heading_or_number(void **state UNUSED)
{
	CLEANUP(cJSON_Delete) cJSON *value = cJSON_CreateString("Used;Use%;Mounted on;1\n4;5;a;b");
	CLEANUP(cJSON_Delete) cJSON *names = cJSON_CreateString("mounted, USE%,1,2");
	CLEANUP(grid_clear) struct grid grid = {0};
	size_t found[GRID_COLUMNS_MAX];
	struct error error;

	assert_int_equal(
		grid_read(&(struct reader){.error = &error}, value, (struct grid_form){0}, &grid),
		0);
	assert_int_equal(grid_find_columns(&grid, names, found, &error), 4);
	assert_memory_equal(found, ((size_t[]){2, 1, 3, 1}), 4 * sizeof(size_t));
	assert_int_equal(grid_find_column(&grid, "Usde", &error), -EINVAL);
	assert_contains(error.message, "did you mean \"Used\"");
}

static void refuses_too_many_cells(void **state UNUSED)
{
	CLEANUP(buffer_clear) struct buffer text = {0};

	for (int i = 0; i < 200; i++)
		buffer_printf(&text, "a,");
	for (int i = 0; i < 6000; i++)
		buffer_printf(&text, "\n1,2");
	assert_reads(text.data, "more cells than the limit");
}

static void reads_dates_and_times(void **state UNUSED)
{
	static const char *const forms[] = {
		"2026-12-24T21:30:00",	    "2026-12-24 21:30",
		"2026/12/24 21:30:00.000",  "2026-12-24T21:30:00+05:30",
		"2026-12-24T20:30:00Z",	    "2026-12-24 20:30:00+00:00",
		"24.12.2026, 21:30",	    "24/12/26 21:30",
		"12/24/2026 9:30 PM",	    "24-Dec-26 21:30",
		"December 24, 2026 9:30pm", "Thu, 24 Dec 2026 20:30:00 GMT",
	};
	static const char *const others[] = {"",      "21.5",	    "2026",	    "2026.12",
					     "1.2.3", "31.02.2026", "25:00",	    "Mon",
					     "May",   "Mon 09:00",  "2026-12-24 x", "192.168.1.1"};
	const double evening = 1798147800;
	struct moment moment;

	setenv("TZ", "CET-1", 1);
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		if (!moment_read(forms[i], DATES_DAY_FIRST, &moment) || moment.seconds != evening)
			fail_msg("%s: %.0f", forms[i], moment.seconds);
	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		if (moment_read(others[i], DATES_DAY_FIRST, &moment))
			fail_msg("%s", others[i]);
	assert_true(moment_from_unix((evening - 3600) * 1000, &moment) &&
		    moment.seconds == evening);
	assert_true(moment_from_day_number(46380 + 21.5 / 24, &moment) &&
		    moment.seconds == evening);
	assert_true(moment_from_day_number(20261224, &moment) &&
		    moment.seconds == evening - 21.5 * 3600);
	assert_false(moment_from_day_number(20261324, &moment));
	assert_true(moment_read("01/02/2026", DATES_MONTH_FIRST, &moment) && moment.is_ambiguous);
	assert_int_equal(civil_from_seconds(moment.seconds).day, 2);
}

static void counts_the_calendar_as_the_c_library_does(void **state UNUSED)
{
	for (time_t when = -2000000000; when < 2100000000; when += 1234567) {
		struct civil civil = civil_from_seconds((double)when);
		struct tm tm;

		gmtime_r(&when, &tm);
		assert_int_equal(civil.year, tm.tm_year + 1900);
		assert_int_equal(civil.month, tm.tm_mon + 1);
		assert_int_equal(civil.day, tm.tm_mday);
		assert_int_equal(civil.weekday, (tm.tm_wday + 6) % 7);
		assert_int_equal(civil.second, tm.tm_hour * 3600 + tm.tm_min * 60 + tm.tm_sec);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_one_table_however_it_is_saved),
		cmocka_unit_test(tells_separators_from_what_fields_hold),
		cmocka_unit_test(reads_the_output_of_commands),
		cmocka_unit_test(guesses_the_header),
		cmocka_unit_test(reads_the_shapes_of_json),
		cmocka_unit_test(finds_columns_by_heading_or_number),
		cmocka_unit_test(refuses_too_many_cells),
		cmocka_unit_test(reads_dates_and_times),
		cmocka_unit_test(counts_the_calendar_as_the_c_library_does),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
