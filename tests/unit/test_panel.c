#include <stdio.h>

#include "panel/catalog.h"
#include "panel/pack.h"
#include "panel/panel.h"
#include "panel/ssd16xx/registers.h"
#include "support/fake_bus.h"
#include "support/unit.h"

#define BW "waveshare-1in54-v2"
#define BWR "seengreat-1in54-bwr"
#define MIDAS "midas-1in54-bwr"
#define DEE "dee-152152a"
#define IL "waveshare-2in13-v1"
#define UC "epd7in5_V2"

static const char *const models[] = {BW, BWR, MIDAS, DEE, IL, "waveshare-2in13-v3"};
/* One of each kind of those that are written out. */
static const char *const written_out[] = {UC,	     "epd2in13g",     "epd3in52",
					  "epd3in7", "inky_phat-red", "epd10in85"};

struct rig {
	struct profile profile;
	struct fake_bus fake;
	struct panel *panel;
	struct frame *frame, *old;
	struct error error;
	bool override_sensor;
};

static void rig_free(struct rig *rig)
{
	panel_free(rig->panel);
	frame_free(rig->frame);
	frame_free(rig->old);
	free(rig);
}
DEFINE_CLEANUP(struct rig *, rig_free)

static struct rig *rig_new(const char *model, bool readback, struct panel_settings settings)
{
	struct rig *rig = calloc(1, sizeof(*rig));
	char path[PATH_MAX];

	if (!rig)
		abort();
	/* The build links the profiles into its top directory, where `make check` runs. */
	snprintf(path, sizeof(path), "panels/%s.conf", model);
	if (profile_load(path, &rig->profile, &rig->error) < 0)
		fail_msg("%s", rig->error.message);
	fake_bus_init(&rig->fake);
	rig->fake.bus.can_read = readback;
	rig->fake.uc81xx = rig->profile.busy_low;
	rig->fake.refresh_us = rig->profile.waveforms[WAVEFORM_FULL].typical_us;
	rig->frame = frame_new(rig->profile.width, rig->profile.height);
	rig->old = frame_new(rig->profile.width, rig->profile.height);
	assert_int_equal(
		panel_new(&rig->profile, &settings, &rig->fake.bus, &rig->panel, &rig->error), 0);
	return rig;
}

#define RIG(model, readback, ...)                                                                  \
	CLEANUP(rig_free)                                                                          \
	struct rig *rig = rig_new(model, readback, (struct panel_settings){__VA_ARGS__})

static int start_refresh(struct rig *rig, bool partial)
{
	struct panel_refresh refresh = {partial ? WAVEFORM_PARTIAL : WAVEFORM_FULL, rig->frame,
					rig->old, 21.5, rig->override_sensor};

	fake_bus_clear_log(&rig->fake);
	return panel_start_refresh(rig->panel, &refresh, &rig->error);
}

static int refresh(struct rig *rig, bool partial)
{
	int r = start_refresh(rig, partial);

	return r < 0 ? r : fake_bus_run(&rig->fake, rig->panel, &rig->error);
}

static int go_to_sleep(struct rig *rig)
{
	fake_bus_clear_log(&rig->fake);
	assert_int_equal(panel_start_sleep(rig->panel, &rig->error), 0);
	return fake_bus_run(&rig->fake, rig->panel, &rig->error);
}

static void step_until_driving(struct rig *rig)
{
	uint64_t deadline_us = rig->fake.now_us;

	assert_int_equal(start_refresh(rig, false), 0);
	while (!panel_is_driving(rig->panel)) {
		rig->fake.now_us += 500;
		assert_int_equal(
			panel_step(rig->panel, rig->fake.now_us, &deadline_us, &rig->error),
			PANEL_WAITING);
	}
}

static void test_the_datasheets_temperature_table(UNUSED void **state)
{
	static const struct {
		double celsius;
		unsigned bits;
	} rows[] = {{127, 0x7f0}, {126.875, 0x7ee}, {126.125, 0x7e2}, {125, 0x7d0},
		    {25, 0x190},  {0.125, 0x002},   {0, 0x000},	      {-0.125, 0xffe},
		    {-25, 0xe70}, {-54.875, 0xc92}, {-55, 0xc90}};
	uint8_t bytes[2];

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		temperature_encode(rows[i].celsius, bytes);
		assert_int_equal(bytes[0] << 8 | bytes[1], rows[i].bits << 4);
		assert_true(temperature_decode(bytes) == rows[i].celsius);
	}
	temperature_encode(1e9, bytes);
	assert_int_equal(bytes[0], 0x7f);
}

static void test_the_datasheets_vcom_tables(UNUSED void **state)
{
	static const struct {
		double volts;
		const char *controller;
		uint8_t byte;
	} rows[] = {
		{-0.2, "SSD1681", 0x08},      {-1.9, "SSD1681", 0x4c}, {3, "SSD1681", 0x78},
		{-1.9, "SSD1675", 0x4b},      {-0.2, "SSD1675", 0x08}, {-3, "SSD1675", 0x78},
		{-2.9, "SSD1675-like", 0x73}, {-0.2, "IL3895", 0x0f},  {-1.7, "IL3895", 0x5a},
		{-3, "IL3895", 0x9b},
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct profile profile = {0};

		snprintf(profile.controller_name, sizeof(profile.controller_name), "%s",
			 rows[i].controller);
		assert_int_equal(vcom_encode(&profile, rows[i].volts), rows[i].byte);
	}
}

static void test_each_layout_packs_as_it_says(UNUSED void **state)
{
	/* The picture is   0 1 2 3 4
	 *                  5 6 7 8 9
	 *                  a b c d e,   and white is sent as f. */
	static const struct {
		struct profile_layout layout;
		bool turned;
		uint8_t part;
		const char *expected;
	} cases[] = {
		{{0}, false, PART_WHOLE, "f1234f56789fabcdef"},
		{{.flip_x = true}, false, PART_WHOLE, "4321ff98765fedcbaf"},
		{{.flip_y = true}, false, PART_WHOLE, "abcdef56789ff1234f"},
		{{.folded = true}, false, PART_WHOLE, "f1234fabcdef56789f"},
		{{.row = 8, .skip = 2}, false, PART_WHOLE, "fff1234fff56789fffabcdef"},
		{{0}, true, PART_WHOLE, "a5ffb61fc72fd83fe94f"},
		{{.row = 4}, false, PART_LEFT, "f1235678abcd"},
		{{.row = 4}, false, PART_RIGHT, "12346789bcde"},
		{{.row = 2, .flip_x = true}, true, PART_RIGHT, "5a6b7c8d9e"},
	};
	CLEANUP(frame_free) struct frame *frame = frame_new(5, 3);
	struct frame_coding coding = {.bits = 4, .codes = {0xf}};
	uint8_t bytes[16];

	for (uint8_t i = 1; i < 15; i++)
		frame->inks[i] = coding.codes[i] = i;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct profile profile = {.width = 5,
					  .height = 3,
					  .layout = cases[i].layout,
					  .glass.turned = cases[i].turned};
		char text[2 * sizeof(bytes) + 1] = "";

		coding.part = cases[i].part;
		assert_int_equal(pack_check(&profile, &coding, NULL), 0);
		pack_frame(&profile, &coding, frame, bytes);
		for (size_t j = 0; j < pack_size(&profile, &coding); j++)
			snprintf(text + 2 * j, 3, "%02x", bytes[j]);
		assert_string_equal(text, cases[i].expected);
	}
}

static void test_a_new_panel_touches_no_wire(UNUSED void **state)
{
	RIG(BW, true, 0);

	assert_int_equal(rig->fake.calls, 0);
	assert_false(panel_is_asleep(rig->panel));
}

static void test_midas_follows_the_order_of_its_datasheet(UNUSED void **state)
{
	RIG(MIDAS, false, 0);

	assert_int_equal(refresh(rig, false), 0);
	assert_string_equal(
		rig->fake.log,
		" power1 reset1 reset0 reset1 12 74:54 7e:3b 01:970000 11:03 44:0012 "
		"45:00009700 3c:01 1a:1580 22:91 20 4e:00 4f:0000 24:2888B 4e:00 4f:0000 "
		"26:2888B 22:c7 20 ");
}

static void test_dee_is_write_only_and_has_one_plane(UNUSED void **state)
{
	RIG(DEE, true, 0);

	assert_int_equal(refresh(rig, false), 0);
	assert_string_equal(
		rig->fake.log,
		" power1 reset1 reset0 reset1 12 0c:8b9c960f 3a:11 3b:0d 21:40 01:970000 11:03 "
		"44:0012 45:00009700 3c:01 1a:1580 4e:00 4f:0000 24:2888B 22:d7 20 ");
}

static void test_a_partial_refresh_writes_the_old_frame(UNUSED void **state)
{
	RIG(BW, false, 0);

	assert_int_equal(go_to_sleep(rig), 0);
	rig->old->inks[1] = rig->frame->inks[0] = INK_BLACK;
	assert_int_equal(refresh(rig, true), 0);
	assert_string_equal(
		rig->fake.log,
		" reset0 reset1 12 18:80 01:c70000 11:03 44:0018 45:0000c700 3c:80 4e:00 "
		"4f:0000 24:5000B 4e:00 4f:0000 26:5000B 22:ff 20 ");
	assert_int_equal(rig->fake.planes[0][0], 0x7f);
	assert_int_equal(rig->fake.planes[1][0], 0xbf);
}

static void test_the_il3895_is_partial_only_while_it_holds_a_frame(UNUSED void **state)
{
	RIG(IL, false, 0);

	assert_int_equal(refresh(rig, true), -EDOM);
	assert_int_equal(refresh(rig, false), 0);
	assert_int_equal(refresh(rig, true), 0);
	assert_string_equal(rig->fake.log,
			    " 0c:d7d69d 2c:a8 3a:1a 3b:08 01:f900 11:03 44:000f 45:00f9 "
			    "3c:03 32:30B 4e:00 4f:00 24:4000B 22:c7 20 ");
	assert_int_equal(go_to_sleep(rig), 0);
	assert_false(panel_can_partial(rig->panel));
}

static void test_the_users_vcom_comes_after_the_otps(UNUSED void **state)
{
	RIG(BW, false, .has_vcom = true, .vcom_volts = -1.5, .border = INK_BLACK);

	assert_int_equal(refresh(rig, false), 0);
	assert_contains(rig->fake.log, " 3c:00 22:b1 20 2c:3c ");
	assert_contains(rig->fake.log, " 22:c7 20 ");
	assert_int_equal(refresh(rig, true), 0);
	assert_contains(rig->fake.log, " 22:b9 20 2c:3c ");
	assert_contains(rig->fake.log, " 22:cf 20 ");
}

static void test_the_hosts_temperature_can_replace_the_sensor(UNUSED void **state)
{
	RIG(BWR, false, 0);

	rig->override_sensor = true;
	assert_int_equal(refresh(rig, false), 0);
	assert_contains(rig->fake.log, " 1a:1580 ");
	assert_contains(rig->fake.log, " 22:d7 20 ");
}

static void test_settings_beyond_the_panel_are_refused(UNUSED void **state)
{
	static const struct {
		struct panel_settings settings;
		const char *key;
	} cases[] = {
		{{.border = 2}, "panel.border"},
		{{.has_vcom = true, .vcom_volts = -3.1}, "panel.vcom"},
		{{.has_x_offset = true, .x_offset = 2}, "panel.x_offset"},
		{{.speed_hz = 4000001}, "bus.speed"},
	};
	RIG(DEE, false, .has_x_offset = true, .x_offset = 1, .speed_hz = 4000000);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(
			panel_check_settings(&rig->profile, &cases[i].settings, &rig->error),
			-EINVAL);
		assert_contains(rig->error.message, cases[i].key);
	}
}

static void test_sleep_is_one_command_and_is_not_repeated(UNUSED void **state)
{
	RIG(BW, false, 0);

	assert_int_equal(refresh(rig, false), 0);
	assert_int_equal(go_to_sleep(rig), 0);
	assert_string_equal(rig->fake.log, " 10:01 ");
	assert_int_equal(go_to_sleep(rig), 0);
	assert_string_equal(rig->fake.log, " ");
	assert_true(panel_is_asleep(rig->panel));
}

static void test_waking_adds_no_idle_time(UNUSED void **state)
{
	RIG(BW, false, 0);

	assert_int_equal(go_to_sleep(rig), 0);
	uint64_t start_us = rig->fake.now_us;
	rig->fake.byte_us = 0;
	assert_int_equal(refresh(rig, true), 0);
	assert_in_range(rig->fake.now_us - start_us - rig->fake.refresh_us, 22000, 28000);
	assert_int_equal(rig->fake.shortest_pulse_us, 2000);
}

static void test_busy_is_given_time_to_rise_even_after_slow_writes(UNUSED void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		RIG(models[i], true, 0);

		rig->fake.rise_delay_us = 5000;
		rig->fake.byte_us = 800;
		assert_int_equal(refresh(rig, false), 0);
		assert_true(rig->fake.now_us >= rig->fake.busy_until_us);
		assert_int_equal(go_to_sleep(rig), 0);
		assert_int_equal(rig->fake.breaches, 0);
	}
}

static void test_nothing_can_start_during_a_refresh(UNUSED void **state)
{
	RIG(BW, true, 0);

	step_until_driving(rig);
	assert_int_equal(panel_start_sleep(rig->panel, NULL), -EBUSY);
	assert_int_equal(panel_start_measure(rig->panel, NULL), -EBUSY);
	assert_int_equal(start_refresh(rig, false), -EBUSY);
	assert_int_equal(fake_bus_run(&rig->fake, rig->panel, NULL), 0);
	assert_false(panel_is_driving(rig->panel));
}

static void test_busy_stuck_from_the_start(UNUSED void **state)
{
	RIG(BW, false, 0);

	rig->fake.stuck_high = true;
	assert_int_equal(refresh(rig, false), -EIO);
	assert_contains(rig->error.message, "bus.busy_level");
	assert_string_equal(rig->fake.log, " power1 reset1 reset0 reset1 reset0 ");
	assert_int_equal(go_to_sleep(rig), -EIO);
	assert_true(rig->fake.in_reset);
}

static void test_a_refresh_that_never_ends_is_cut_off(UNUSED void **state)
{
	RIG(BWR, false, 0);
	uint64_t start_us = rig->fake.now_us;

	rig->fake.refresh_us = USEC_PER_DAY;
	assert_int_equal(refresh(rig, false), -EIO);
	assert_contains(rig->error.message, "BUSY is still high");
	assert_in_range(rig->fake.now_us - start_us, 60 * USEC_PER_SEC, 61 * USEC_PER_SEC);
	assert_true(rig->fake.in_reset);
}

static void test_an_unseen_refresh_is_a_fault_and_is_left_to_end(UNUSED void **state)
{
	RIG(BWR, false, 0);
	uint64_t start_us = rig->fake.now_us;

	rig->fake.never_rises = true;
	assert_int_equal(refresh(rig, false), -EIO);
	assert_contains(rig->error.message, "BUSY never rose");
	assert_in_range(rig->fake.now_us - start_us, 0, USEC_PER_SEC);

	uint64_t end_us = rig->fake.busy_until_us;
	assert_int_equal(go_to_sleep(rig), 0);
	assert_true(rig->fake.reset_low_us > end_us);
	assert_true(rig->fake.asleep);
}

static void test_an_earlier_edge_does_not_pass_for_the_refresh(UNUSED void **state)
{
	RIG(IL, false, 0);

	assert_int_equal(refresh(rig, false), 0);
	rig->fake.rise_delay_us = USEC_PER_DAY;
	rig->fake.edge_waits = true;
	assert_int_equal(refresh(rig, true), -EIO);
	assert_contains(rig->error.message, "BUSY never rose");
	assert_false(panel_can_partial(rig->panel));
}

static void test_a_short_refresh_is_a_warning(UNUSED void **state)
{
	RIG(BWR, false, 0);

	assert_int_equal(refresh(rig, false), 0);
	assert_int_equal(panel_warnings(rig->panel)->count, 0);
	rig->fake.refresh_us = 1000;
	assert_int_equal(refresh(rig, false), 0);
	assert_contains(panel_warnings(rig->panel)->messages[0], "short");
}

/* Returns false once `call` lies beyond the end of the refresh. */
static bool survives_failure(const char *model, bool readback, int call)
{
	RIG(model, readback, 0);

	rig->fake.fail_at_call = call;
	int r = refresh(rig, false);
	bool reached = rig->fake.calls >= call;
	rig->fake.fail_at_call = 0;

	if (r == 0)
		assert_true(rig->fake.refreshes && rig->fake.now_us >= rig->fake.busy_until_us);
	else
		assert_contains(rig->error.message, "the bus failed");
	/* A UC81xx that may be in a refresh keeps its high voltage until that is over. */
	assert_true(!rig->fake.analog_on || (rig->fake.uc81xx && rig->fake.refreshes));
	assert_int_equal(go_to_sleep(rig), 0);
	assert_true(rig->fake.asleep && !rig->fake.analog_on);
	assert_int_equal(refresh(rig, false), 0);
	assert_false(rig->fake.analog_on);
	assert_int_equal(rig->fake.breaches, 0);
	return reached;
}

static void test_a_failure_of_any_call_leaves_analog_off(UNUSED void **state)
{
	for (size_t i = 0; i < 2 * ARRAY_SIZE(models); i++) {
		int call = 1;

		while (survives_failure(models[i / 2], i % 2, call))
			call++;
		assert_true(call > 20);
	}
	for (size_t i = 0; i < ARRAY_SIZE(written_out); i++) {
		int call = 1;

		while (survives_failure(written_out[i], false, call))
			call++;
		assert_true(call > 20);
	}
}

static void test_the_driver_guards_the_otp_too(UNUSED void **state)
{
	static const uint8_t codes[] = {0x08, 0x2a, 0x30, 0x36, 0x39};

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		RIG(BW, false, 0);

		rig->profile.setup = (struct sequence){3, {DO_COMMAND, codes[i], 0}};
		assert_int_equal(refresh(rig, false), -EIO);
		assert_contains(rig->error.message, "OTP");
		assert_string_equal(rig->fake.log, " power1 reset1 reset0 reset1 12 18:80 reset0 ");
	}
}

static void test_readback_brings_ids_and_temperature(UNUSED void **state)
{
	for (size_t i = 0; i < 2; i++) {
		RIG(i ? "waveshare-2in13-v3" : BW, true, 0);
		const struct panel_readings *readings = panel_readings(rig->panel);

		assert_int_equal(refresh(rig, false), 0);
		assert_contains(rig->fake.log, " 22:c0 20 14:07 15:04 ?2f 22:");
		assert_true(readings->has_celsius && readings->celsius == 23.5);
		assert_int_equal(readings->chip_id, 1);
		assert_string_equal(readings->user_id, "a0a1a2a3a4a5a6a7a8a9");
		assert_int_equal(panel_warnings(rig->panel)->count, 0);
	}
}

static void test_measuring_leaves_the_glass_alone(UNUSED void **state)
{
	RIG(BWR, true, 0);

	assert_int_equal(panel_start_measure(rig->panel, NULL), 0);
	assert_int_equal(fake_bus_run(&rig->fake, rig->panel, NULL), 0);
	assert_string_equal(rig->fake.log,
			    " power1 reset1 reset0 reset1 12 ?2f ?2e 18:80 22:b1 20 ?1b ");

	rig->fake.temperature[0] = 0x7f;
	assert_int_equal(panel_start_measure(rig->panel, NULL), 0);
	assert_int_equal(fake_bus_run(&rig->fake, rig->panel, NULL), 0);
	assert_contains(panel_warnings(rig->panel)->messages[0], "ignored");
	assert_true(panel_readings(rig->panel)->celsius == 23.5);
}

static void test_a_failed_self_test_stops_the_refresh(UNUSED void **state)
{
	static const struct {
		const char *model, *cause;
		uint8_t status;
	} cases[] = {
		{BW, "high voltage", 0x21},
		{MIDAS, "below 2.3 V", 0x31},
		{IL, "glass is broken", 0x09},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		RIG(cases[i].model, true, 0);

		rig->fake.status = cases[i].status;
		assert_int_equal(refresh(rig, false), -EIO);
		assert_contains(rig->error.message, cases[i].cause);
		assert_false(rig->fake.refreshes || rig->fake.analog_on);
	}
}

static void test_blocked_reads_cost_only_a_warning(UNUSED void **state)
{
	for (size_t i = 0; i < 2; i++) {
		RIG(BW, true, 0);

		rig->fake.status = i ? 0xff : 0x00;
		assert_int_equal(refresh(rig, false), 0);
		assert_contains(panel_warnings(rig->panel)->messages[0], "bus.readback = no");
		assert_contains(rig->fake.log, "26:5000B 22:f7 20 ");
		assert_false(panel_readings(rig->panel)->has_celsius ||
			     panel_can_measure(rig->panel));
	}
}

static void test_readback_sees_a_cable_pulled_in_mid_refresh(UNUSED void **state)
{
	RIG(BW, true, 0);

	step_until_driving(rig);
	rig->fake.status = 0x00;
	assert_int_equal(fake_bus_run(&rig->fake, rig->panel, &rig->error), -EIO);
	assert_contains(rig->error.message, "stopped answering");
}

static void test_a_pulse_that_overran_is_repeated_after_the_power_is_back(UNUSED void **state)
{
	RIG(BW, false, 0);

	assert_int_equal(go_to_sleep(rig), 0);
	uint64_t start_us = rig->fake.now_us;
	rig->fake.slow_pulses = 1;
	assert_int_equal(refresh(rig, false), 0);
	assert_contains(rig->fake.log, " reset0 reset1 reset0 reset1 12 ");
	assert_int_equal(rig->fake.reset_low_us - start_us, 5000 + 20000);

	rig->fake.slow_pulses = 1000;
	assert_int_equal(refresh(rig, false), 0);
	assert_int_equal(rig->fake.slow_pulses, 1000 - 4);
}

static void test_the_midas_gets_the_pulse_of_its_reference_code(UNUSED void **state)
{
	RIG(MIDAS, false, 0);

	assert_int_equal(refresh(rig, false), 0);
	assert_int_equal(rig->fake.shortest_pulse_us, 10000);
}

static void test_a_lone_trailing_edge_ends_the_preparing(UNUSED void **state)
{
	RIG(MIDAS, false, 0);

	rig->fake.mislabels_edges = true;
	assert_int_equal(refresh(rig, false), 0);
	assert_int_equal(rig->fake.refreshes, 1);
}

static void test_a_frame_goes_in_pieces_of_four_milliseconds(UNUSED void **state)
{
	RIG(UC, false, .speed_hz = 2000000);
	uint64_t deadline_us = 0;
	int pauses = 0;

	assert_int_equal(start_refresh(rig, false), 0);
	while (!panel_is_driving(rig->panel)) {
		rig->fake.now_us += 1000;
		assert_int_equal(panel_step(rig->panel, rig->fake.now_us, &deadline_us, NULL),
				 PANEL_WAITING);
		if (panel_is_sending(rig->panel)) {
			assert_true(deadline_us <= rig->fake.now_us);
			pauses++;
		}
	}
	assert_int_equal(rig->fake.longest_piece, 1000);
	assert_int_equal(pauses, 2 * 47);
	assert_contains(rig->fake.log, " 10:48000B 13:48000B 12 ");
}

static void test_a_refresh_that_ends_within_a_delay_was_seen(UNUSED void **state)
{
	RIG(UC, false, 0);

	rig->fake.refresh_us = 1000;
	assert_int_equal(refresh(rig, false), 0);
	assert_contains(panel_warnings(rig->panel)->messages[0], "short");
}

static void test_a_uc81xx_is_switched_off_before_it_sleeps(UNUSED void **state)
{
	RIG(UC, false, 0);

	assert_int_equal(go_to_sleep(rig), 0);
	assert_string_equal(rig->fake.log, " power1 reset1 reset0 reset1 50:f7 02 07:a5 ");
	assert_int_equal(refresh(rig, true), 0);
	assert_contains(rig->fake.log, " 10:48000B 13:48000B 12 50:f7 02 ");
	assert_false(rig->fake.analog_on);
	assert_int_equal(go_to_sleep(rig), 0);
	assert_string_equal(rig->fake.log, " 07:a5 ");
}

static void test_glass_of_another_family_gets_no_command(UNUSED void **state)
{
	RIG("epd2in7", false, 0);

	rig->fake.stuck_high = true;
	assert_int_equal(refresh(rig, false), -EIO);
	assert_contains(rig->error.message, "BUSY is still low");
	assert_string_equal(rig->fake.log, " power1 reset1 reset0 reset1 reset0 ");
}

static void test_a_wait_with_a_limit_ends_in_no_fault(UNUSED void **state)
{
	RIG("epd5in65f", false, 0);

	rig->fake.power_off_us = USEC_PER_DAY;
	assert_int_equal(refresh(rig, false), 0);
	assert_int_equal(go_to_sleep(rig), 0);
	assert_true(rig->fake.asleep && !rig->fake.analog_on);
}

static void test_both_chips_are_put_to_sleep(UNUSED void **state)
{
	RIG("epd10in85", false, 0);

	assert_int_equal(go_to_sleep(rig), 0);
	assert_contains(rig->fake.log, " @3 02 @3 07:a5 ");
}

static void test_the_fingerprint_follows_what_changes_the_glass(UNUSED void **state)
{
	RIG(UC, false, 0);
	const struct panel_settings none = {0};
	uint32_t before = panel_fingerprint(&rig->profile, &none);

	rig->profile.max_partials++;
	rig->profile.title[0] = 'X';
	assert_int_equal(panel_fingerprint(&rig->profile, &none), before);
	rig->profile.layout.flip_x = true;
	assert_int_not_equal(panel_fingerprint(&rig->profile, &none), before);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_datasheets_temperature_table),
		cmocka_unit_test(test_the_datasheets_vcom_tables),
		cmocka_unit_test(test_each_layout_packs_as_it_says),
		cmocka_unit_test(test_a_new_panel_touches_no_wire),
		cmocka_unit_test(test_midas_follows_the_order_of_its_datasheet),
		cmocka_unit_test(test_dee_is_write_only_and_has_one_plane),
		cmocka_unit_test(test_a_partial_refresh_writes_the_old_frame),
		cmocka_unit_test(test_the_il3895_is_partial_only_while_it_holds_a_frame),
		cmocka_unit_test(test_the_users_vcom_comes_after_the_otps),
		cmocka_unit_test(test_the_hosts_temperature_can_replace_the_sensor),
		cmocka_unit_test(test_settings_beyond_the_panel_are_refused),
		cmocka_unit_test(test_sleep_is_one_command_and_is_not_repeated),
		cmocka_unit_test(test_waking_adds_no_idle_time),
		cmocka_unit_test(test_busy_is_given_time_to_rise_even_after_slow_writes),
		cmocka_unit_test(test_nothing_can_start_during_a_refresh),
		cmocka_unit_test(test_busy_stuck_from_the_start),
		cmocka_unit_test(test_a_refresh_that_never_ends_is_cut_off),
		cmocka_unit_test(test_an_unseen_refresh_is_a_fault_and_is_left_to_end),
		cmocka_unit_test(test_an_earlier_edge_does_not_pass_for_the_refresh),
		cmocka_unit_test(test_a_short_refresh_is_a_warning),
		cmocka_unit_test(test_a_failure_of_any_call_leaves_analog_off),
		cmocka_unit_test(test_the_driver_guards_the_otp_too),
		cmocka_unit_test(test_readback_brings_ids_and_temperature),
		cmocka_unit_test(test_measuring_leaves_the_glass_alone),
		cmocka_unit_test(test_a_failed_self_test_stops_the_refresh),
		cmocka_unit_test(test_blocked_reads_cost_only_a_warning),
		cmocka_unit_test(test_readback_sees_a_cable_pulled_in_mid_refresh),
		cmocka_unit_test(test_a_pulse_that_overran_is_repeated_after_the_power_is_back),
		cmocka_unit_test(test_the_midas_gets_the_pulse_of_its_reference_code),
		cmocka_unit_test(test_a_lone_trailing_edge_ends_the_preparing),
		cmocka_unit_test(test_a_frame_goes_in_pieces_of_four_milliseconds),
		cmocka_unit_test(test_a_refresh_that_ends_within_a_delay_was_seen),
		cmocka_unit_test(test_a_uc81xx_is_switched_off_before_it_sleeps),
		cmocka_unit_test(test_glass_of_another_family_gets_no_command),
		cmocka_unit_test(test_a_wait_with_a_limit_ends_in_no_fault),
		cmocka_unit_test(test_both_chips_are_put_to_sleep),
		cmocka_unit_test(test_the_fingerprint_follows_what_changes_the_glass),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
