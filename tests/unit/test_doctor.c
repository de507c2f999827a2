#include <stdio.h>

#include "doctor/edit.h"
#include "doctor/probe.h"
#include "panel/catalog.h"
#include "sim/sim.h"
#include "support/unit.h"

static void assert_edit(const char *before, const char *key, const char *value, const char *after)
{
	CLEANUP(buffer_clear) struct buffer text = {0};

	assert_int_equal(buffer_printf(&text, "%s", before), 0);
	assert_int_equal(edit_set_key(&text, "f", key, value, NULL), 0);
	assert_string_equal(text.data, after);
}

static void an_edit_replaces_each_line_of_its_key(void **state UNUSED)
{
	assert_edit("# a\n[bus]\nspeed = 1 \\\n MHz\nwires = 3\n[sim]\nspeed = 2\nBus.Speed=5",
		    "bus.speed", "2MHz",
		    "# a\n[bus]\nspeed = 2MHz\nwires = 3\n[sim]\nspeed = 2\nbus.speed = 2MHz\n");
}

static void an_edit_takes_the_example_of_its_own_section(void **state UNUSED)
{
	assert_edit("[bus]\n;speed = 1\n[sim]\n# b\n;speed = 1\n", "sim.speed", "0",
		    "[bus]\n;speed = 1\n[sim]\n# b\nspeed = 0\n");
	assert_edit("[bus]\n;busy_bias = x\n[sim]\n;busy = 1\n", "bus.busy", "5",
		    "[bus]\nbusy = 5\n;busy_bias = x\n[sim]\n;busy = 1\n");
}

static void an_edit_adds_a_missing_section(void **state UNUSED)
{
	assert_edit("[bus]", "sim.png", "/a #b", "[bus]\n\n[sim]\npng = \"/a #b\"\n");
}

/* Probes a simulated panel, and checks that it is left safe and with its picture. */
static int probe(const struct profile *profile, struct sim_faults faults, struct sim_report *ret)
{
	CLEANUP(bus_free) struct bus *bus = NULL;
	struct config config;

	config_init(&config);
	config.sim.speed = 10;
	assert_int_equal(sim_open(profile, &config, (struct sim_logger){0}, &bus, NULL), 0);
	sim_set_faults(bus, &faults);
	int result = probe_panel(bus, NULL);
	sim_get_report(bus, ret);
	assert_true(ret->asleep);
	assert_false(ret->high_voltage);
	assert_int_equal(ret->full_refreshes + ret->partial_refreshes, 0);
	return result;
}

static struct profile load(const char *model)
{
	const char *source = getenv("EPAPERD_SOURCE");
	char path[PATH_MAX];
	struct profile profile;

	snprintf(path, sizeof(path), "%s/conf/panels/%s.conf", source ? source : ".", model);
	assert_int_equal(profile_load(path, &profile, NULL), 0);
	return profile;
}

static void the_probe_keeps_each_controllers_datasheet(void **state UNUSED)
{
	static const char *const models[] = {
		"waveshare-1in54-v1", "waveshare-2in13-v1",  "midas-1in54-bwr",	  "dee-152152a",
		"waveshare-2in13-v4", "seengreat-1in54-bwr", "waveshare-4in2-v2",
	};

	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		struct profile profile = load(models[i]);
		struct sim_report report;
		assert_int_equal(probe(&profile, (struct sim_faults){0}, &report), PROBE_ANSWERS);
		assert_string_equal(report.last_breach, "");
	}
}

static void the_probe_tells_faults_apart(void **state UNUSED)
{
	struct sim_report report;
	struct profile profile = load("waveshare-1in54-v2");

	assert_int_equal(probe(&profile, (struct sim_faults){.busy_stuck = true}, &report),
			 PROBE_STUCK);
	assert_int_equal(probe(&profile, (struct sim_faults){.unplugged = true}, &report),
			 PROBE_SILENT);
	assert_true(probe(&profile, (struct sim_faults){.spi_error = true}, &report) == -EIO);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_edit_replaces_each_line_of_its_key),
		cmocka_unit_test(an_edit_takes_the_example_of_its_own_section),
		cmocka_unit_test(an_edit_adds_a_missing_section),
		cmocka_unit_test(the_probe_keeps_each_controllers_datasheet),
		cmocka_unit_test(the_probe_tells_faults_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
