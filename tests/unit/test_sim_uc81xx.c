/* A wrong driver must get a wrong picture or a breach. The panels here are 16 x 2 pixels. */
#include <stdio.h>

#include "support/sim_script.h"

#define FULL_US 4000000
#define FAST_US 1000000

#define REFRESH "04; wait; 12; wait; 02; wait"
#define REFRESH_PACKED "04; wait; 12 00; wait; 02 00; wait"
/* Each pair of bits, twice: 00 in the first two pixels, then 01, 10 and 11. */
#define PLANES "10 0f0f0f0f; 13 33333333; "

static const struct panel_facts base = {
	.chip_count = 1,
	.width = 16,
	.height = 2,
	.otp_waveform = true,
	.readable = true,
	.write_hz_max = 4000000,
	.refresh_us = {[SIM_FULL] = FULL_US, [SIM_FAST] = FAST_US},
};

static struct model *start_with(void **state, struct panel_facts facts, const char *chip,
				const char *inks)
{
	facts.palette = palette_standard(inks);
	struct model *model = replace_model(state, facts, chip);

	model_set_power(model, true);
	play(model, "reset; wait");
	return model;
}

static struct model *start(void **state, const char *chip, const char *inks)
{
	return start_with(state, base, chip, inks);
}

static void test_busy_is_low_and_only_power_off_ends_the_high_voltage(void **state)
{
	struct model *model = start(state, "UC8179", "");

	assert_true(model_busy_pin(model));
	play(model, "00 1f; " PLANES "04; wait; 12");
	model_advance(model, model->now_us + FULL_US - 1);
	play(model, "71");
	assert_false(model_busy_pin(model));
	model_advance(model, model->now_us + 1);
	assert_true(model_busy_pin(model));
	assert_true(report_of(model).high_voltage);
	play(model, "02; wait; 07 a5");
	assert_false(report_of(model).high_voltage);
	assert_true(report_of(model).asleep);
	assert_true(model_busy_pin(model));
	assert_no_breach(model);
}

static void test_what_the_bits_mean(void **state)
{
	static const struct {
		const char *chip, *inks, *script, *row;
		int border;
	} cases[] = {
		{"UC8179", "", "00 1f; 50 2107", "##..##..", INK_WHITE},
		{"UC8179", "", "00 1f; 50 1007", "..##..##", INK_WHITE},
		{"UC8179", "", "00 1f; 50 1107", "##..##..", INK_BLACK},
		{"UC8179", "r", "00 0f; 50 1107", "##rr..rr", INK_WHITE},
		{"UC8179", "r", "00 0f; 50 2107", "##rr..rr", 2},
		{"UC8179", "r", "00 1f; 50 a107", "##..##..", SIM_BORDER_UNDRIVEN},
		{"UC8179", "dl", "00 1f; 50 2107; e0 02; e5 5f", "##lldd..", 3},
		{"UC8179", "dl", "00 1f; 50 2107; e5 5f", "##..##..", INK_WHITE},
		{"IL0373", "y", "00 8f; 50 77", "yy##yy..", INK_WHITE},
		{"IL0373", "r", "00 8f; 50 87", "..rr##rr", INK_WHITE},
		{"UC8151D", "", "00 1f; 50 97", "##..##..", INK_WHITE},
		{"UC8276", "r", "00 0f", "##rr..rr", SIM_BORDER_UNDRIVEN},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct model *model = start(state, cases[i].chip, cases[i].inks);
		char row[64];

		play(model, cases[i].script);
		play(model, PLANES REFRESH);
		snprintf(row, sizeof(row), "%s%s", cases[i].row, cases[i].row);
		assert_row(model, 1, row);
		assert_int_equal(report_of(model).border, cases[i].border);
		assert_no_breach(model);
	}
}

static void test_each_breach(void **state)
{
	static const struct {
		const char *chip;
		enum breach kind;
		const char *script, *words;
	} cases[] = {
		{"UC8179", BREACH_OTP, "a0", "changes the OTP for good"},
		{"Spectra6", BREACH_OTP, "a1", "0xA1"},
		{"UC8179", BREACH_SEQUENCE, "12", "with the power off"},
		{"UC8179", BREACH_BUSY, "04; 10 00", "busy with power on"},
		{"UC8179", BREACH_HIGH_VOLTAGE, "04; wait; 07 a5", "high voltage left on"},
		{"UC8179", BREACH_INTERRUPTED, "04; wait; 12; reset", "a reset in the middle"},
		{"UC8179", BREACH_ASLEEP, "07 a5; 04", "in deep sleep"},
		{"UC8179", BREACH_DATA, "07 01", "check code"},
		{"UC8179", BREACH_RAM, "13 0000000000", "the 4 bytes of its window"},
		{"UC8179", BREACH_WAVEFORM, "00 3f; 04; wait; 12", "no waveform"},
		{"IL0376F", BREACH_WAVEFORM, "04; wait; 12", "no waveform"},
		{"IL0373", BREACH_DATA, "61 00100002", "more than its 3 bytes"},
		{"Spectra6", BREACH_COMMAND, "13 00", "no command 0x13"},
		{"Spectra6", BREACH_DATA, "04; wait; 12; 02", "got 0 bytes of the 1"},
		{"Spectra6", BREACH_WAVEFORM, "10 44; 04; wait; 12 00", "no ink"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct model *model = start(state, cases[i].chip, "");

		play(model, cases[i].script);
		assert_breach(model, cases[i].kind, cases[i].words);
	}
}

static void test_a_partial_refresh_needs_the_old_frame_after_sleep(void **state)
{
	for (int writes_old = 0; writes_old < 2; writes_old++) {
		struct model *model = start(state, "UC8179", "");

		play(model, "00 1f; 10 00000000; 13 00000000; " REFRESH "; 07 a5; reset; wait");
		play(model, writes_old ? "10 00000000" : "92");
		play(model, "00 1f; e0 02; e5 6e; 13 ffffffff; " REFRESH);
		assert_int_equal(!memchr(model->glass->inks, INK_BLACK, 32), writes_old);
		assert_int_equal(report_of(model).partial_refreshes, 1);
		assert_no_breach(model);
	}
}

static void test_a_window_takes_the_data_and_bounds_the_refresh(void **state)
{
	struct model *model = start(state, "UC8151D", "");

	play(model, "00 1f; 91; 90 080f0001000128; 13 0f; " REFRESH);
	assert_row(model, 0, "................");
	assert_row(model, 1, "........####....");
	play(model, "92; 61 080002; 13 3300; " REFRESH);
	assert_row(model, 0, "##..##..........");
	assert_row(model, 1, "############....");
	assert_no_breach(model);
}

/* Black for 30 frames, then white for so many. */
#define LUT(command, frames)                                                                       \
	command " 601e" frames "000001"                                                            \
		"000000000000000000000000000000000000000000000000000000000000000000000000; "

static void test_the_hosts_luts_decide_the_greys(void **state)
{
	struct model *model = start(state, "IL0398", "dl");

	play(model,
	     "00 3f; 50 97; " LUT("21", "1e") LUT("22", "03") LUT("23", "08") LUT("24", "00"));
	play(model, PLANES REFRESH);
	assert_row(model, 0, "##ddll..##ddll..");
	assert_int_equal(report_of(model).waveform, SIM_GREY);
	play(model, LUT("22", "1e") LUT("23", "00") REFRESH);
	assert_row(model, 0, "##..##..##..##..");
	assert_int_equal(report_of(model).waveform, SIM_FULL);
	assert_no_breach(model);
}

static void test_the_codes_of_packed_pixels(void **state)
{
	static const struct {
		const char *chip, *inks, *script, *row;
	} cases[] = {
		{"IL0371", "y", "61 00100001; 10 0343333333333330; " REFRESH, "#.y............#"},
		{"JD79661", "ry", "61 00100001; 10 1b555554; " REFRESH_PACKED, "#.yr...........#"},
		{"UC8159", "rybgo", "61 00100001; 10 0123456111111110; " REFRESH,
		 "#.gbryo........#"},
		{"Spectra6", "rybg", "61 00100001; 10 0123561111111110; " REFRESH_PACKED,
		 "#.yrbg.........#"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct model *model = start(state, cases[i].chip, cases[i].inks);

		play(model, cases[i].script);
		assert_row(model, 0, cases[i].row);
		assert_no_breach(model);
	}
}

static void test_a_fast_waveform_must_be_loaded(void **state)
{
	struct model *model = start(state, "four-colour", "ry");

	play(model, "e0 02; e6 5c; " REFRESH_PACKED);
	assert_int_equal(report_of(model).waveform, SIM_FULL);
	play(model, "a5 00; wait; 04; wait; 12 00");
	assert_int_equal(model_work_end_us(model) - model->now_us, FAST_US);
}

static void test_two_chips_each_need_their_own_way_out(void **state)
{
	struct panel_facts facts = base;
	struct model *model;

	facts.chip_count = 2;
	model = start_with(state, facts, "EL133UF1", "rybg");
	play(model, "61 00100001; cs 1; 10 0111111121111111; cs 2; 10 3111111151111111");
	play(model, "cs 3; 04; wait; 12 00; wait; cs 1; 02 00; wait; 07 a5");
	assert_row(model, 0, "#.......r.......");
	assert_row(model, 1, "y.......b.......");
	assert_true(report_of(model).high_voltage);
	assert_false(report_of(model).asleep);
	play(model, "cs 2; 02 00; wait; 07 a5");
	assert_false(report_of(model).high_voltage);
	assert_true(report_of(model).asleep);
	assert_no_breach(model);

	model = start_with(state, facts, "HX8717", "ry");
	play(model, "a2 02; 10 15555555; a2 01; 10 d5555555; a2 00; " REFRESH_PACKED);
	assert_row(model, 0, "#.......r.......");
	assert_no_breach(model);
}

static void test_a_turned_glass(void **state)
{
	struct panel_facts facts = base;
	struct model *model;

	facts.turned = true;
	facts.width = 3;
	model = start_with(state, facts, "Spectra6", "rybg");
	play(model, "10 012356; " REFRESH_PACKED);
	assert_row(model, 0, ".rg");
	assert_row(model, 1, "#yb");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_busy_is_low_and_only_power_off_ends_the_high_voltage),
		TEST(test_what_the_bits_mean),
		TEST(test_each_breach),
		TEST(test_a_partial_refresh_needs_the_old_frame_after_sleep),
		TEST(test_a_window_takes_the_data_and_bounds_the_refresh),
		TEST(test_the_hosts_luts_decide_the_greys),
		TEST(test_the_codes_of_packed_pixels),
		TEST(test_a_fast_waveform_must_be_loaded),
		TEST(test_two_chips_each_need_their_own_way_out),
		TEST(test_a_turned_glass),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
