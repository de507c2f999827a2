#include <stdio.h>

#include "doctor/edit.h"
#include "doctor/listing.h"
#include "doctor/probe.h"
#include "panel/catalog.h"
#include "sim/family.h"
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

/* Probes a simulated `panel` as if it were `believed`, and checks that it is left safe and with its
 * picture. The simulator's bus has BUSY the right way round whatever is believed. */
static int probe(const struct profile *panel, const struct profile *believed,
		 struct sim_faults faults, struct sim_report *ret)
{
	CLEANUP(bus_free) struct bus *bus = NULL;
	struct config config;

	config_init(&config);
	config.sim.speed = 10;
	assert_int_equal(sim_open(panel, &config, (struct sim_logger){0}, &bus, NULL), 0);
	sim_set_faults(bus, &faults);
	int result = probe_panel(bus, believed, NULL);
	sim_get_report(bus, ret);
	assert_true(ret->asleep);
	assert_false(ret->high_voltage);
	assert_int_equal(ret->full_refreshes + ret->partial_refreshes, 0);
	assert_false(ret->breach_kinds & (1U << BREACH_OTP | 1U << BREACH_HIGH_VOLTAGE));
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

/* A panel with that controller, of which the probe and the simulator need little more. */
static struct profile with_controller(const struct chip_type *type)
{
	struct profile profile = load("waveshare-1in54-v2");

	snprintf(profile.controller_name, PROFILE_NAME_SIZE, "%s", type->name);
	profile.busy_low = !type->family->busy_level;
	profile.glass.chips = type->shares_select || type->needs_no_dc ? 2 : 1;
	return profile;
}

static void the_probe_suits_each_controller_and_harms_none(void **state UNUSED)
{
	const struct chip_type *type, *last = NULL;

	for (size_t i = 0; (type = chip_type_at(i)); last = type, i++) {
		if (last && last->family == type->family && last->id == type->id)
			continue;
		struct profile panel = with_controller(type);
		struct profile other =
			with_controller(chip_type_find(panel.busy_low ? "SSD1681" : "UC8179"));
		struct sim_report report;

		assert_int_equal(probe(&panel, &panel, (struct sim_faults){0}, &report),
				 panel.busy_low ? PROBE_ANSWERS : PROBE_SLEEPS);
		assert_string_equal(report.last_breach, "");
		assert_in_range(probe(&panel, &other, (struct sim_faults){0}, &report),
				PROBE_UNPROVEN, PROBE_DEAF);
	}
}

static void no_wire_is_blamed_where_busy_need_not_show_deep_sleep(void **state UNUSED)
{
	static const char *const models[] = {"waveshare-1in54-v2", "dee-152152a", "midas-1in54-bwr",
					     "waveshare-2in13-v1"};

	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		struct profile profile = load(models[i]);
		struct sim_report report;

		assert_int_equal(probe(&profile, &profile,
				       (struct sim_faults){.idle_in_sleep = true}, &report),
				 i == 0 ? PROBE_SLEEPLESS : PROBE_ANSWERS);
	}
}

static void the_probe_tells_faults_apart(void **state UNUSED)
{
	static const char *const controllers[] = {"SSD1681", "UC8179"};

	for (size_t i = 0; i < ARRAY_SIZE(controllers); i++) {
		struct profile panel = with_controller(chip_type_find(controllers[i]));
		struct sim_report report;

		assert_int_equal(
			probe(&panel, &panel, (struct sim_faults){.unplugged = true}, &report),
			PROBE_SILENT);
		assert_true(probe(&panel, &panel, (struct sim_faults){.spi_error = true},
				  &report) == -EIO);
	}
}

static void a_size_is_read_as_people_write_it(void **state UNUSED)
{
	static const char *const right[] = {"7.5",	"7,5",	"7.50",	   "7.5\"",	"7.5”",
					    "7.5 inch", "7in5", "800x480", "480 × 800", "800*480"};
	static const char *const wrong[] = {"",	      "7",   "75",     "7.55",
					    "7.5 cm", "800", "800x48", "x480"};
	const struct listed panel = {.diagonal = 7.5, .width = 800, .height = 480};

	for (size_t i = 0; i < ARRAY_SIZE(right); i++)
		if (!listed_has_size(&panel, right[i]))
			fail_msg("%s is its size", right[i]);
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		if (listed_has_size(&panel, wrong[i]))
			fail_msg("%s is not its size", wrong[i]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_edit_replaces_each_line_of_its_key),
		cmocka_unit_test(an_edit_takes_the_example_of_its_own_section),
		cmocka_unit_test(an_edit_adds_a_missing_section),
		cmocka_unit_test(the_probe_suits_each_controller_and_harms_none),
		cmocka_unit_test(no_wire_is_blamed_where_busy_need_not_show_deep_sleep),
		cmocka_unit_test(a_size_is_read_as_people_write_it),
		cmocka_unit_test(the_probe_tells_faults_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
