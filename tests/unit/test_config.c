#include <stdio.h>

#include "base/io.h"
#include "config/config_keys.h"
#include "support/unit.h"

#define MINIMAL "panel.model = m\nbus.backend = sim\n"

static int load(struct config *config, const char *text, struct error *error)
{
	config_init(config);
	int r = config_parse(config, "f", text, strlen(text), error);
	return r < 0 ? r : config_finish(config, error);
}

static struct config loaded(const char *text)
{
	struct config config;
	struct error error = {0};

	if (load(&config, text, &error) < 0)
		fail_msg("%s", error.message);
	return config;
}

static void assert_refused(const char *text, const char *message)
{
	struct config config;
	struct error error = {0};

	assert_int_equal(load(&config, text, &error), -EINVAL);
	assert_contains(error.message, message);
}

static void defaults_are_the_documented_ones(void **state UNUSED)
{
	struct config config = loaded(MINIMAL);

	assert_string_equal(config.bus.spi, "/dev/spidev0.0");
	assert_int_equal(config.bus.reset.offset, 17);
	assert_int_equal(config.bus.dc.offset, 25);
	assert_int_equal(config.bus.busy.offset, 24);
	assert_int_equal(config.bus.power.offset, 18);
	assert_int_equal(config.bus.cs.kind, PIN_NONE);
	assert_int_equal(config.policy.full_interval_us, 180 * USEC_PER_SEC);
	assert_int_equal(config.policy.refresh_every_us, USEC_PER_DAY);
	assert_int_equal(config.socket.mode, 0660);
	assert_int_equal(config.render.memory_mib, 192);

	assert_int_equal(config.panel.vcom_mv, 0);
	assert_true(config.panel.x_offset == CONFIG_UNSET);
	assert_true(config.policy.max_partials == CONFIG_UNSET);
	assert_true(config.policy.sleep_after_us == CONFIG_UNSET_US);
}

static void every_default_parses(void **state UNUSED)
{
	struct config config;

	config_init(&config);
	for (size_t i = 0; i < config_key_names.count; i++)
		assert_int_equal(
			config_value_parse(&config_keys[i], config_keys[i].fallback, &config, NULL),
			0);
}

static void values_are_read_as_people_write_them(void **state UNUSED)
{
	static const char *const cases[][3] = {
		{"panel.rotate", "-90°", "270"},
		{"panel.rotate", "90;note", "90"},
		{"panel.mirror", "TRUE", "yes"},
		{"panel.vcom", "2.9 V", "-2.9"},
		{"panel.vcom", "-1540mV", "-1.54"},
		{"bus.board", "Inky_pHAT", "inky-phat"},
		{"bus.speed", "1.5 MHz", "1500000"},
		{"bus.speed", "500k", "500000"},
		{"bus.busy_bias", "Pull_Up", "pull-up"},
		{"bus.reset", "GPIO17", "GPIO17"},
		{"bus.reset", "/dev/gpiochip1 : 3", "/dev/gpiochip1:3"},
		{"bus.power", "None", "none"},
		{"policy.sleep_after", "90", "90s"},
		{"policy.refresh_every", "1h 30m", "90m"},
		{"policy.quiet_hours", "10pm – 7am", "22:00-07:00"},
		{"policy.quiet_hours", "0.30 to 24:00", "00:30-00:00"},
		{"temperature.value", "-5.5 °C", "-5.5"},
		{"socket.mode", "666", "0666"},
		{"sim.png", "none", ""},
		{"render.memory", "1G", "1024"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct config config = loaded(MINIMAL);
		char text[CONFIG_PATH_SIZE];
		const struct config_key *key =
			&config_keys[names_find(config_key_names, cases[i][0])];
		assert_int_equal(config_set(&config, cases[i][0], cases[i][1], NULL), 0);
		assert_string_equal(config_value_format(key, &config, text), cases[i][2]);
	}
}

static void bad_values_say_what_is_right(void **state UNUSED)
{
	assert_refused("\n[panel]\nrotate = 45", "f:3: panel.rotate: 45 is not 0, 90");
	assert_refused("panel.vcom = -15", "-15 V is not from -4 V");
	assert_refused("panel.vcom = -1,5", "a point for decimals");
	assert_refused("bus.backend = spidv", "did you mean \"spidev\"?");
	assert_refused("bus.board = pimoroni", "inky-phat");
	assert_refused("bus.speed = 4", "write it as 2MHz");
	assert_refused("bus.busy = gpiochip0:x", "17, GPIO17 or gpiochip0:17");
	assert_refused("policy.quiet_hours = 22:00", "22:00-07:00");
	assert_refused("policy.quiet_hours = 25:00-7:00", "not a span");
	assert_refused("policy.quiet_hours = 7-7", "ends when it starts");
	assert_refused("socket.mode = 0688", "octal");
	assert_refused("render.timeout = 0", "too short");
}

static void wrong_keys_get_the_nearest(void **state UNUSED)
{
	assert_refused("[panle]", "f:1: \"panle\" is not a section; did you mean \"panel\"?");
	assert_refused("[panel]\nrotat = 90",
		       "f:2: \"rotat\" is not a key of [panel]; did you mean");
	assert_refused("[panel]\nbackend = sim", "\"bus.backend\", under [bus]");
	assert_refused("model = x", "\"panel.model\", under [panel]");
	assert_refused("pannel.modell = x", "did you mean \"panel.model\"?");
}

static void missing_keys_are_named(void **state UNUSED)
{
	assert_refused("", "panel.model is not set");
	assert_refused("panel.model = m", "bus.backend is not set");
	assert_refused(MINIMAL "temperature.source = file", "temperature.file is not set");
	assert_refused(MINIMAL "bus.wires = 3\nbus.readback = yes", "needs bus.wires = 4");
}

static void given_pins_beat_the_board_in_any_order(void **state UNUSED)
{
	struct config before = loaded(MINIMAL "[bus]\nreset = 5\nboard = inky-phat");
	struct config after = loaded(MINIMAL "[bus]\nboard = inky-phat\nreset = 5");

	assert_null(config_difference(&before, &after, ""));
	assert_int_equal(before.bus.reset.offset, 5);
	assert_int_equal(before.bus.busy.offset, 17);
	assert_int_equal(before.bus.power.kind, PIN_NONE);
	assert_int_equal(loaded(MINIMAL "bus.power = none").bus.power.kind, PIN_NONE);
	assert_int_equal(loaded(MINIMAL "bus.wires = 3").bus.dc.offset, 25);
	assert_int_equal(loaded(MINIMAL "bus.wires = 3\nbus.busy = 25").bus.dc.kind, PIN_NONE);
	assert_int_equal(loaded(MINIMAL "bus.board = inky-13in3").bus.cs2.offset, 16);
}

static void pins_must_be_wired_and_differ(void **state UNUSED)
{
	assert_refused(MINIMAL "bus.board = custom", "bus.reset has no pin");
	assert_refused(MINIMAL "bus.dc = none", "bus.dc has no pin");
	assert_refused(MINIMAL "bus.busy = 17", "bus.reset comes from bus.board = waveshare-hat");
	assert_refused(MINIMAL "bus.busy = 5\nbus.cs = 5", "bus.busy and bus.cs are both 5; each");
	assert_int_equal(loaded(MINIMAL "bus.busy = other:17").bus.busy.offset, 17);
}

static void overrides_come_last(void **state UNUSED)
{
	struct config config = loaded(MINIMAL "panel.rotate = 90\npolicy.max_partials = 3");
	struct config old = config;
	struct error error = {0};

	assert_int_equal(config_override(&config, "Panel.Rotate = 180", NULL), 0);
	assert_int_equal(config_override(&config, "policy.max-partials=", NULL), 0);
	assert_int_equal(config.panel.mounting.rotate, 180);
	assert_false(config_given(&config, "policy.max_partials"));
	assert_true(config.policy.max_partials == CONFIG_UNSET);
	assert_string_equal(config_difference(&old, &config, "policy."), "policy.max_partials");
	assert_null(config_difference(&old, &config, "bus."));
	assert_int_equal(config_override(&config, "panel.rotate", &error), -EINVAL);
	assert_contains(error.message, "SECTION.KEY=VALUE");
}

static void the_printed_config_reads_back(void **state UNUSED)
{
	struct config config = loaded(MINIMAL "sim.png = '/a #b'\npanel.vcom = 1.5\nbus.cs = CS0\n"
					      "policy.quiet_hours = 22-7\nrender.idle = 1500ms");
	CLEANUP(buffer_clear) struct buffer text = {0};

	assert_int_equal(config_format(&config, &text), 0);
	struct config again = loaded(text.data);
	assert_null(config_difference(&config, &again, ""));
	assert_string_equal(again.sim.png, "/a #b");
}

static void relative_paths_start_from_the_file(void **state UNUSED)
{
	static const char text[] = "panel.model = own/p.conf\nsim.png = g.png\nsim.trace = /t";
	char path[] = "/tmp/epaperd-config-XXXXXX";
	CLEANUP(close) int fd = mkstemp(path);
	struct config config;

	config_init(&config);
	assert_int_equal(io_write_all(fd, text, strlen(text)), 0);
	int r = config_load(&config, path, NULL);
	unlink(path);
	assert_int_equal(r, 0);
	assert_string_equal(config.panel.model, "/tmp/own/p.conf");
	assert_string_equal(config.sim.png, "/tmp/g.png");
	assert_string_equal(config.sim.trace, "/t");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(defaults_are_the_documented_ones),
		cmocka_unit_test(every_default_parses),
		cmocka_unit_test(values_are_read_as_people_write_them),
		cmocka_unit_test(bad_values_say_what_is_right),
		cmocka_unit_test(wrong_keys_get_the_nearest),
		cmocka_unit_test(missing_keys_are_named),
		cmocka_unit_test(given_pins_beat_the_board_in_any_order),
		cmocka_unit_test(pins_must_be_wired_and_differ),
		cmocka_unit_test(overrides_come_last),
		cmocka_unit_test(the_printed_config_reads_back),
		cmocka_unit_test(relative_paths_start_from_the_file),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
