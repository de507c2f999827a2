#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/io.h"
#include "sensor/sensor.h"
#include "support/moments.h"
#include "support/unit.h"

#define W1(bytes, verdict, value) bytes " : crc=57 " verdict "\n" bytes " t=" value "\n"
#define SCRATCHPAD "72 01 4b 46 7f ff 0e 10 57"

static void test_files_as_they_come(UNUSED void **state)
{
	static const struct {
		const char *text;
		bool live;
		double celsius;
	} cases[] = {
		{"21500\n", true, 21.5},
		{"125\n", true, 0.125},
		{"-3000\n", true, -3},
		{W1(SCRATCHPAD, "YES", "23125"), true, 23.125},
		{W1(SCRATCHPAD, "YES", "-62"), false, -0.062},
		{"21500", false, 21.5},
		{"21", false, 21},
		{"85.0", false, 85},
		{"\xef\xbb\xbf 21,5 \r\n\r\n", false, 21.5},
		{"\"21.5\"", false, 21.5},
		{"21.5 °C", false, 21.5},
		{"21.5\260C", false, 21.5},
		{"−4°", false, -4},
		{"temp=38.6'C\n", false, 38.6},
		{"68 °F", false, 20},
		{"# hall\n19\n20.5 # now\n", false, 20.5},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		double celsius = NAN;
		probe_parse(cases[i].text, strlen(cases[i].text), cases[i].live, &celsius, NULL);
		if (!(fabs(celsius - cases[i].celsius) < 1e-9))
			fail_msg("\"%s\" gave %g", cases[i].text, celsius);
	}
}

static void test_readings_that_are_none(UNUSED void **state)
{
	static const char *const cases[][2] = {
		{"", "empty"},
		{"unavailable", "\"unavailable\" is not a temperature"},
		{"nan", "not a temperature"},
		{"21 22", "not a temperature"},
		{"85000\n", "lost its power"},
		{"-127000", "cannot be right"},
		{W1(SCRATCHPAD, "YES", "85000"), "lost its power"},
		{W1(SCRATCHPAD, "NO", "23125"), "pull-up"},
		{W1("00 00 00 00 00 00 00 00 00", "YES", "0"), "pull-up"},
	};
	struct error error;
	double celsius = 0;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(
			probe_parse(cases[i][0], strlen(cases[i][0]), false, &celsius, &error),
			-EINVAL);
		assert_contains(error.message, cases[i][1]);
	}
}

static struct probe_result probe(const char *path)
{
	struct pollfd ready = {.fd = probe_start(path), .events = POLLIN};

	assert_int_equal(poll(&ready, 1, 60000), 1);
	return probe_finish(ready.fd, path);
}

static void test_the_thread_reads_a_log_and_refuses_a_fifo(UNUSED void **state)
{
	CLEANUP(buffer_clear) struct buffer log = {0};
	char directory[] = "/tmp/epaperd-sensor-XXXXXX";
	char path[64];

	assert_non_null(mkdtemp(directory));
	snprintf(path, sizeof(path), "%s/reading", directory);
	struct probe_result result = probe(path);
	assert_contains(result.error.message, "reading: No such file");

	for (int i = 0; i <= 1000; i++)
		buffer_printf(&log, "%.2f\n", i / 40.0);
	assert_int_equal(io_replace_file(path, log.data, log.length, 0600, false), 0);
	assert_float_equal(probe(path).celsius, 25, 0.001);

	assert_int_equal(unlink(path) | mkfifo(path, 0600), 0);
	result = probe(path);
	assert_contains(result.error.message, "not a regular file");
	assert_int_equal(unlink(path) | rmdir(directory), 0);
}

static struct sensor sensor_for(enum temperature_source source, bool file, bool panel)
{
	struct config_temperature config = {source, 20, .file = {file ? 'f' : '\0'}};
	struct sensor sensor;

	sensor_init(&sensor, &config, panel);
	return sensor;
}

static void test_the_command_leads_for_an_hour_under_auto(UNUSED void **state)
{
	struct sensor sensor = sensor_for(TEMPERATURE_AUTO, false, true);
	struct moment now = moment_at_noon();

	assert_int_equal(sensor_temperature(&sensor, &now).origin, ORIGIN_ASSUMED);
	sensor_note_panel(&sensor, &(double){25}, &now);
	assert_int_equal(sensor_temperature(&sensor, &now).origin, ORIGIN_PANEL);
	assert_null(sensor_note_command(&sensor, -5, &now));
	assert_float_equal(sensor_temperature(&sensor, &now).celsius, -5, 0);
	assert_false(sensor_temperature(&sensor, &now).measurable);
	moment_pass(&now, HOUR);
	assert_float_equal(sensor_temperature(&sensor, &now).celsius, 20, 0);
	assert_true(sensor_temperature(&sensor, &now).measurable);
}

static void test_a_named_source_beats_the_command(UNUSED void **state)
{
	struct sensor sensor = sensor_for(TEMPERATURE_FIXED, true, true);
	struct moment now = moment_at_noon();

	assert_non_null(sensor_note_command(&sensor, -5, &now));
	assert_float_equal(sensor_temperature(&sensor, &now).celsius, 20, 0);
	assert_true(sensor_overrides_panel(&sensor, &now));

	sensor = sensor_for(TEMPERATURE_FILE, true, true);
	assert_null(sensor_note_command(&sensor, -5, &now));
	sensor_note_file(&sensor, &(struct probe_result){.celsius = 7, .live = true}, &now);
	assert_int_equal(sensor_temperature(&sensor, &now).origin, ORIGIN_FILE);
}

static void test_a_slow_sensor_may_miss_once(UNUSED void **state)
{
	struct sensor sensor = sensor_for(TEMPERATURE_FILE, true, false);
	struct probe_result result = {.celsius = -9, .live = true, .took_us = SECOND};
	struct moment now = moment_at_noon();

	sensor_note_file(&sensor, &result, &now);
	result.error.number = -EINVAL;
	sensor_note_file(&sensor, &result, &now);
	assert_int_equal(sensor_temperature(&sensor, &now).origin, ORIGIN_FILE);
	sensor_note_file(&sensor, &result, &now);
	assert_int_equal(sensor_temperature(&sensor, &now).origin, ORIGIN_ASSUMED);
}

static void test_a_file_goes_stale_whatever_the_wall_clock_does(UNUSED void **state)
{
	struct sensor sensor = sensor_for(TEMPERATURE_AUTO, true, false);
	struct moment now = moment_at_noon();
	struct probe_result result = {.celsius = -9, .modified_us = now.wall_us};

	sensor_note_file(&sensor, &result, &now);
	now.wall_us += (int64_t)(3 * DAY);
	sensor_note_file(&sensor, &result, &now);
	assert_int_equal(sensor_temperature(&sensor, &now).origin, ORIGIN_FILE);
	now.wall_us -= (int64_t)(9 * DAY);
	moment_pass(&now, HOUR);
	sensor_note_file(&sensor, &result, &now);
	assert_int_equal(sensor_temperature(&sensor, &now).origin, ORIGIN_ASSUMED);
	assert_contains(sensor.problem, "last written 60 min ago");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_files_as_they_come),
		cmocka_unit_test(test_readings_that_are_none),
		cmocka_unit_test(test_the_thread_reads_a_log_and_refuses_a_fifo),
		cmocka_unit_test(test_the_command_leads_for_an_hour_under_auto),
		cmocka_unit_test(test_a_named_source_beats_the_command),
		cmocka_unit_test(test_a_slow_sensor_may_miss_once),
		cmocka_unit_test(test_a_file_goes_stale_whatever_the_wall_clock_does),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
