/* A wrong driver must get a wrong picture or a breach. The panels here are 16 x 4 pixels on a RAM
 * of 24 x 6, so that a picture is one 64-bit number with a row in each four hex digits. */
#include <stdio.h>

#include "support/sim_script.h"

#define FULL_US 2000000
#define PARTIAL_US 300000

/* 1 is white. */
#define PICTURE UINT64_C(0x7fff3f0f1234fffe)
#define OTHER UINT64_C(0x7ff03f0f4321fffe)
#define RED 2
#define BLANK UINT64_MAX

static const struct panel_facts base = {
	.ram_width = 24,
	.ram_height = 6,
	.width = 16,
	.height = 4,
	.otp_waveform = true,
	.otp_partial_waveform = true,
	.readable = true,
	.write_hz_max = 4000000,
	.refresh_us = {[SIM_FULL] = FULL_US, [SIM_PARTIAL] = PARTIAL_US},
	.chip_count = 1,
};

static bool is(const struct model *model, const char *chip)
{
	return model->facts.type == chip_type_find(chip);
}

static void set_up(struct model *model)
{
	play(model, is(model, "IL3895") ? "01 0300; 44 0001; 45 0003; 4e 00; 4f 00"
					: "01 030000; 44 0001; 45 00000300; 4e 00; 4f 0000");
	if (chip_find_command(model->facts.type, 0x18))
		play(model, "18 80");
}

static void wake(struct model *model)
{
	model_set_power(model, true);
	play(model, "reset; wait");
	set_up(model);
}

/* Awake and set up. Replaces the test's former panel. */
static struct model *start_with(void **state, struct panel_facts facts, const char *chip)
{
	wake(replace_model(state, facts, chip));
	return *state;
}

static struct model *start(void **state, const char *chip)
{
	return start_with(state, base, chip);
}

static void write_plane(struct model *model, uint8_t command, uint64_t picture)
{
	uint8_t bytes[8];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = (uint8_t)(picture >> (56 - 8 * i));
	model_command(model, command, HZ);
	model_write(model, bytes, sizeof(bytes), HZ);
}

static uint64_t pixels_of(const struct model *model, unsigned ink)
{
	uint64_t bits = 0;

	for (size_t i = 0; i < 64; i++)
		bits = bits << 1 | (model->glass->inks[i] == ink);
	return bits;
}

static uint64_t glass(const struct model *model)
{
	return pixels_of(model, INK_WHITE);
}

static void show(struct model *model, uint64_t picture)
{
	write_plane(model, 0x24, picture);
	play(model, "22 f7; 20; wait");
}

static unsigned read_number(struct model *model, uint8_t command, size_t length)
{
	uint8_t bytes[2] = {0};

	model_command(model, command, HZ);
	model_read(model, bytes, length, HZ);
	return length == 1 ? bytes[0] : bytes[0] * 256U + bytes[1];
}

static void test_a_right_driver_gets_its_picture(void **state)
{
	struct model *model = start(state, "SSD1681");

	write_plane(model, 0x24, PICTURE);
	play(model, "22 f7; 20");
	model_advance(model, model->now_us + FULL_US - 1);
	assert_true(model_busy(model));
	assert_true(report_of(model).high_voltage);
	model_advance(model, model->now_us + 1);
	assert_false(model_busy(model));
	assert_false(report_of(model).high_voltage);
	assert_int_equal(glass(model), PICTURE);

	play(model, "10 01; wait");
	assert_true(model_busy(model));
	assert_true(report_of(model).asleep);
	assert_int_equal(report_of(model).full_refreshes, 1);
	assert_no_breach(model);
}

static void test_each_breach(void **state)
{
	static const struct {
		const char *chip;
		enum breach kind;
		const char *script, *words;
	} cases[] = {
		{"SSD1681", BREACH_BUSY, "reset; 11 03", "0x11 while busy with the reset"},
		{"SSD1681", BREACH_BUSY, "12; 11 03", "busy with the software reset"},
		{"SSD1681", BREACH_BUSY, "22 f7; 20; 4e 00", "0x4E while busy with a refresh"},
		{"SSD1681", BREACH_ASLEEP, "10 01; 12", "0x12 in deep sleep"},
		{"SSD1681", BREACH_RAM, "44 0003; 24 00000000", "byte 3 of row 0"},
		{"SSD1681", BREACH_RAM, "4f 0600; 26 00", "byte 0 of row 6"},
		{"SSD1681", BREACH_WAVEFORM, "22 c7; 20", "a refresh with no waveform"},
		{"SSD1681", BREACH_WAVEFORM, "22 b1; 20; wait; 12; wait; 22 c7; 20", "no waveform"},
		{"SSD1681", BREACH_WAVEFORM, "18 48; 22 b1; 20", "no temperature"},
		{"SSD1675", BREACH_WAVEFORM, "22 91; 20", "no temperature"},
		{"SSD1675", BREACH_WAVEFORM, "1a 1900; 22 b1; 20", "no temperature"},
		{"SSD1675", BREACH_WAVEFORM, "1a c900; 22 91; 20", "for -55.0 °C"},
		{"SSD1681", BREACH_OTP, "08", "changes the OTP for good"},
		{"SSD1681", BREACH_OTP, "2a", "0x2A"},
		{"SSD1675", BREACH_OTP, "30", "0x30"},
		{"IL3895", BREACH_OTP, "36", "0x36"},
		{"SSD1675-like", BREACH_OTP, "39 03", "0x39"},
		{"SSD1681", BREACH_INTERRUPTED, "22 f7; 20; reset", "a reset in the middle"},
		{"SSD1681", BREACH_HIGH_VOLTAGE, "22 f4; 20; wait; 10 01", "high voltage left on"},
		{"SSD1681", BREACH_SEQUENCE, "22 b5; 20", "analog stage off"},
		{"SSD1681", BREACH_SEQUENCE, "22 77; 20", "clock off"},
		{"SSD1681", BREACH_SEQUENCE, "22 80; 20; wait; 14 00", "analog stage off"},
		{"IL3895", BREACH_SEQUENCE, "23", "clock off"},
		{"IL3895", BREACH_COMMAND, "26 00", "the IL3895 has no command 0x26"},
		{"SSD1675-like", BREACH_COMMAND, "18 80", "no command 0x18"},
		{"IL3895", BREACH_DATA, "4f 0000", "more than its 1 bytes"},
		{"SSD1681", BREACH_DATA, "45 0003; 12", "got 2 bytes of the 4"},
		{"SSD1681", BREACH_DATA, "32 0000; 12", "of the 153"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct model *model = start(state, cases[i].chip);

		assert_no_breach(model);
		play(model, cases[i].script);
		assert_breach(model, cases[i].kind, cases[i].words);
		assert_int_equal(model->report.breaches, 1);
	}
}

static void test_commands_need_power_and_no_reset(void **state)
{
	struct model *model = start(state, "SSD1681");

	model_set_reset(model, false);
	play(model, "11 03");
	assert_breach(model, BREACH_ASLEEP, "while RES# is low");
	model_set_power(model, false);
	play(model, "reset; 22 f7; 20");
	assert_breach(model, BREACH_ASLEEP, "without power");
	assert_false(model_busy(model));
	assert_int_equal(glass(model), BLANK);
}

static void test_clock_limits(void **state)
{
	struct model *model = start(state, "SSD1681");
	uint8_t byte;

	model_command(model, 0x2f, 4000000);
	model_read(model, &byte, 1, 2500000);
	assert_no_breach(model);
	model_command(model, 0x2f, 4000000);
	model_read(model, &byte, 1, 4000000);
	assert_breach(model, BREACH_CLOCK, "a read at 4 MHz, above the limit of 2.5 MHz");
	model_command(model, 0x24, HZ);
	model_write(model, &byte, 1, 5000000);
	assert_breach(model, BREACH_CLOCK, "a write at 5 MHz, above the limit of 4 MHz");
}

static void test_an_otp_without_the_waveform(void **state)
{
	struct panel_facts facts = base;
	struct model *model;

	facts.otp_partial_waveform = false;
	model = start_with(state, facts, "SSD1681");
	play(model, "22 b9; 20");
	assert_breach(model, BREACH_WAVEFORM, "for display mode 2");
	facts.otp_waveform = false;
	model = start_with(state, facts, "SSD1681");
	show(model, PICTURE);
	assert_breach(model, BREACH_WAVEFORM, "no waveform");
	assert_int_equal(glass(model), BLANK);
}

static void test_addressing_and_gates(void **state)
{
	static const struct {
		const char *script;
		uint64_t glass;
	} cases[] = {
		{"01 030001", 0xfffe12343f0f7fff},
		{"11 01; 45 03000000; 4f 0300", 0xfffe12343f0f7fff},
		{"11 01; 45 03000000; 4f 0300; 01 030001", PICTURE},
		{"11 02; 44 0100; 4e 01", 0xff7f0f3f3412feff},
		{"11 07", 0x7f12ff343fff0ffe},
		{"4f 0100", 0xfffe7fff3f0f1234},   /* wraps within the window */
		{"01 010000", 0x7fff3f0fffffffff}, /* too few gates */
		{"01 030004", 0x3f0f7ffffffe1234},
		{"01 030002", 0x7fff12343f0ffffe},
		{"21 08", ~PICTURE},
		{"21 04", 0},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct model *model = start(state, "SSD1681");

		play(model, cases[i].script);
		show(model, PICTURE);
		assert_int_equal(glass(model), cases[i].glass);
		assert_no_breach(model);
	}
}

static void test_how_the_glass_is_wired(void **state)
{
	struct panel_facts offset = base, turned = base, inverted = base;

	offset.first_source = 8;
	play(start_with(state, offset, "SSD1681"), "44 0102; 4e 01");
	show(*state, PICTURE);
	assert_int_equal(glass(*state), PICTURE);
	show(start_with(state, offset, "SSD1681"), PICTURE);
	assert_int_equal(glass(*state) & 0xff00ff00ff00ff00, PICTURE << 8 & 0xff00ff00ff00ff00);

	turned.flip_x = turned.flip_y = true;
	show(start_with(state, turned, "SSD1681"), PICTURE);
	assert_int_equal(glass(*state), 0x7fff2c48f0fcfffe);

	inverted.invert_black = true;
	show(start_with(state, inverted, "SSD1681"), PICTURE);
	assert_int_equal(glass(*state), ~PICTURE);
}

static void test_red_ram_wins_and_must_be_written(void **state)
{
	struct panel_facts facts = base;
	struct model *model;

	facts.palette = palette_standard("r");
	facts.otp_partial_waveform = false;
	model = start_with(state, facts, "SSD1681");
	show(model, PICTURE);
	assert_int_not_equal(pixels_of(model, RED), 0);
	write_plane(model, 0x26, 0xffff);
	show(model, PICTURE);
	assert_int_equal(pixels_of(model, RED), 0xffff);
	assert_int_equal(glass(model), PICTURE & ~UINT64_C(0xffff));
	play(model, "21 80; 20; wait");
	assert_int_equal(pixels_of(model, RED), ~UINT64_C(0xffff));
	play(model, "21 40; 20; wait");
	assert_int_equal(glass(model), PICTURE);
}

static void test_mode_2_moves_only_what_differs_from_the_old_ram(void **state)
{
	struct model *model = start(state, "SSD1681");
	uint64_t start_us;

	show(model, PICTURE);
	write_plane(model, 0x26, OTHER);
	write_plane(model, 0x24, OTHER);
	play(model, "22 ff; 20; wait");
	assert_int_equal(glass(model), PICTURE);

	write_plane(model, 0x26, PICTURE);
	write_plane(model, 0x24, OTHER);
	start_us = model->now_us;
	play(model, "20; wait");
	assert_int_equal(glass(model), OTHER);
	assert_int_equal(model->now_us - start_us, PARTIAL_US);
	assert_int_equal(report_of(model).partial_refreshes, 2);

	/* The RAMs have changed places. */
	play(model, "22 f7; 20; wait");
	assert_int_equal(glass(model), PICTURE);
	assert_no_breach(model);
}

static void test_ram_outlives_a_reset_but_not_sleep_or_a_power_cut(void **state)
{
	for (int way = 0; way < 3; way++) {
		struct model *model = start(state, "SSD1681");

		write_plane(model, 0x26, PICTURE);
		show(model, PICTURE);
		if (way == 1)
			play(model, "10 01");
		model_set_power(model, way != 2);
		wake(model);
		write_plane(model, 0x24, OTHER);
		play(model, "22 ff; 20; wait");
		assert_int_equal(glass(model) == OTHER, way == 0);
		assert_no_breach(model);
	}
}

static void test_registers_do_not_outlive_a_reset(void **state)
{
	static const char *const resets[] = {"reset; wait", "12; wait"};

	for (size_t i = 0; i < ARRAY_SIZE(resets); i++) {
		struct model *model = start(state, "SSD1680");

		play(model, resets[i]);
		show(model, PICTURE);
		assert_int_not_equal(glass(model), PICTURE);
	}
}

static void test_a_refresh_cut_short_spoils_the_glass(void **state)
{
	struct model *model = start(state, "SSD1681");

	write_plane(model, 0x24, PICTURE);
	play(model, "22 f7; 20");
	model_set_power(model, false);
	assert_breach(model, BREACH_INTERRUPTED, "a power cut");
	assert_int_not_equal(glass(model), PICTURE);
	assert_false(report_of(model).high_voltage);
}

/* One phase of 16 frames. A full one pushes each pixel to its new ink, a partial one only those
 * that differ from the other buffer, and a swapped one pushes them the wrong way. */
#define IL_LUT(levels)                                                                             \
	"32 " levels "000000000000000000000000000000"                                              \
	"1000000000000000000000000000"
#define IL_FULL IL_LUT("99")
#define IL_PARTIAL IL_LUT("18")

static void test_the_il3895_swaps_its_buffers(void **state)
{
	struct model *model = start(state, "IL3895");

	write_plane(model, 0x24, PICTURE);
	play(model, IL_FULL "; 22 c7; 20; wait");
	write_plane(model, 0x24, OTHER);
	play(model, IL_PARTIAL "; 20; wait");
	assert_int_equal(glass(model), OTHER);
	assert_int_equal(report_of(model).partial_refreshes, 1);

	/* A driver that writes only the changed row gets the rest from two refreshes ago. */
	play(model, "4f 03; 24 0000; 20; wait");
	assert_int_equal(glass(model), PICTURE & ~UINT64_C(0xffff));

	play(model, "10 01");
	wake(model);
	write_plane(model, 0x24, OTHER);
	play(model, IL_PARTIAL "; 22 c7; 20; wait");
	assert_int_not_equal(glass(model), OTHER);
	assert_no_breach(model);
}

static void test_the_hosts_lut_decides_what_moves(void **state)
{
	struct model *model = start(state, "IL3895");

	write_plane(model, 0x24, PICTURE);
	play(model, IL_LUT("66") "; 22 c7; 20; wait");
	assert_int_equal(glass(model), ~PICTURE);
	assert_no_breach(model);
	play(model, IL_LUT("00") "; 20; wait");
	assert_breach(model, BREACH_WAVEFORM, "no waveform");
}

static void test_sixteen_bit_addresses_garble_the_il3895(void **state)
{
	struct model *model = start(state, "IL3895");

	play(model, "45 00000300");
	write_plane(model, 0x24, PICTURE);
	play(model, IL_FULL "; 22 c7; 20; wait");
	assert_int_not_equal(glass(model), PICTURE);
}

static void test_bit_08_is_an_initial_display_on_the_dee(void **state)
{
	struct model *model = start(state, "SSD1675-like");
	uint64_t start_us = model->now_us;

	write_plane(model, 0x24, PICTURE);
	play(model, "1a 1900; 22 df; 20; wait");
	assert_int_equal(glass(model), PICTURE);
	assert_int_equal(model->now_us - start_us, 2 * FULL_US);
	assert_int_equal(report_of(model).partial_refreshes, 0);
}

static void test_the_datasheets_temperature_table(void **state)
{
	static const struct {
		unsigned value;
		double celsius;
	} table[] = {{0x7f0, 127}, {0x7ee, 126.875}, {0x190, 25}, {0x002, 0.125},
		     {0, 0},	   {0xffe, -0.125},  {0xe70, -25}};

	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		struct model *model = start(state, "SSD1681");
		char script[64];

		snprintf(script, sizeof(script), "1a %03x0; 22 d7; 20; wait", table[i].value);
		play(model, script);
		assert_true(model->report.waveform_celsius == table[i].celsius);

		model_set_faults(model, &(struct sim_faults){.has_celsius = true,
							     .celsius = table[i].celsius});
		play(model, "1a 5550; 22 b1; 20; wait");
		assert_int_equal(read_number(model, 0x1b, 2), table[i].value << 4);
	}
}

static void test_status_is_valid_only_after_a_detection(void **state)
{
	const struct sim_faults faults = {
		.low_voltage = true, .hv_not_ready = true, .broken_panel = true};
	struct model *model = start(state, "SSD1675");

	assert_int_equal(read_number(model, 0x2f, 1), 0x21);
	play(model, "22 c0; 20; wait; 14; wait; 15 04; wait");
	assert_int_equal(read_number(model, 0x2f, 1), 0x01);
	model_set_faults(model, &faults);
	assert_int_equal(read_number(model, 0x2f, 1), 0x01);
	play(model, "14; wait; 15 04; wait");
	assert_int_equal(read_number(model, 0x2f, 1), 0x31);
	assert_no_breach(model);

	model = start(state, "IL3895");
	model_set_faults(model, &faults);
	play(model, "22 80; 20; wait; 23; wait");
	assert_int_equal(read_number(model, 0x2f, 1), 0x09);
}

static void test_reads(void **state)
{
	struct panel_facts write_only = base;
	struct model *model = start(state, "SSD1681");

	model_set_faults(model, &(struct sim_faults){.user_id = {0xca, 0xfe}});
	assert_int_equal(read_number(model, 0x2e, 2), 0xcafe);
	play(model, "2c 36; 47 f7; wait");
	assert_int_equal(read_number(model, 0x2d, 2), 0x0036);
	assert_int_equal(read_number(model, 0x27, 2), 0x00ff);
	model_set_faults(model, &(struct sim_faults){.reads_high = true});
	assert_int_equal(read_number(model, 0x2f, 1), 0xff);
	assert_no_breach(model);
	read_number(model, 0x2f, 2);
	assert_breach(model, BREACH_DATA, "has only 1 bytes");

	write_only.readable = false;
	model = start_with(state, write_only, "SSD1681");
	assert_int_equal(read_number(model, 0x2f, 1), 0);
	assert_breach(model, BREACH_DATA, "nothing to read");
}

static void test_border_and_vcom(void **state)
{
	static const struct {
		const char *script;
		int border;
	} cases[] = {
		{"", SIM_BORDER_UNDRIVEN},	{"3c 05", INK_WHITE},
		{"3c 04", INK_BLACK},		{"3c 06", RED},
		{"3c 02", SIM_BORDER_UNDRIVEN}, {"3c 50", INK_BLACK},
		{"3c 80", SIM_BORDER_UNDRIVEN},
	};
	struct panel_facts facts = base;

	facts.palette = palette_standard("r");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		play(start_with(state, facts, "SSD1681"), cases[i].script);
		show(*state, PICTURE);
		assert_int_equal(report_of(*state).border, cases[i].border);
	}
	assert_int_equal(report_of(*state).vcom_register, -1);
	play(*state, "2c 50; 20");
	assert_int_equal(report_of(*state).vcom_register, 0x50);
}

static void test_the_otp_files_fast_and_grey_under_temperatures(void **state)
{
	struct panel_facts facts = base;
	struct model *model;

	facts.palette = palette_standard("dl");
	facts.otp_grey_celsius = 90;
	facts.refresh_us[SIM_FAST] = FULL_US / 2;
	model = start_with(state, facts, "SSD1683");
	play(model, "24 3333333333333333; 26 0f0f0f0f0f0f0f0f; 1a 6a; 22 d7; 20");
	assert_int_equal(model_work_end_us(model) - model->now_us, FULL_US / 2);
	assert_row(model, 0, "##..##..##..##..");
	play(model, "wait; 1a 5a; 20; wait");
	assert_row(model, 0, "..lldd##..lldd##");
	assert_int_equal(report_of(model).waveform, SIM_GREY);
	assert_no_breach(model);
}

static void test_the_ssd1677_counts_x_in_pixels(void **state)
{
	struct model *model = replace_model(state, base, "SSD1677");

	model_set_power(model, true);
	play(model, "reset; wait; 47 f7; wait; 44 08000f00; 4e 0800; 24 0f33; 22 f7; 20; wait");
	assert_row(model, 0, "........####....");
	assert_row(model, 1, "........##..##..");
	assert_no_breach(model);
}

static void test_the_second_chip_of_a_cascade_faces_the_other_way(void **state)
{
	struct panel_facts facts = base;
	struct model *model;

	facts.chip_count = 2;
	model = start_with(state, facts, "SSD1683");
	play(model, "24 3f; a4 1f; 22 f7; 20; wait");
	assert_row(model, 0, "##...........###");
	play(model, "91 02; ce 00; cf 0000; a4 1f; 20; wait; 10 03");
	assert_row(model, 0, "##......###.....");
	assert_true(report_of(model).asleep);
	assert_int_equal(report_of(model).full_refreshes, 2);
	assert_no_breach(model);
	play(model, "reset; wait; b0");
	assert_breach(model, BREACH_OTP, "0x30");
}

static void test_faults(void **state)
{
	struct model *model = start(state, "SSD1681");
	uint64_t start_us = model->now_us;

	model_set_faults(model, &(struct sim_faults){.short_refresh = true, .hv_not_ready = true});
	show(model, PICTURE);
	assert_int_equal(model->now_us - start_us, FULL_US / 20);
	assert_int_equal(glass(model), BLANK);

	model_set_faults(model, &(struct sim_faults){.busy_stuck = true});
	assert_true(model_busy(model));
	model_set_faults(model, &(struct sim_faults){.unplugged = true});
	play(model, "22 f7; 20");
	assert_false(model_busy(model));

	model_set_faults(model, &(struct sim_faults){0});
	wake(model);
	show(model, PICTURE);
	assert_int_equal(glass(model), PICTURE);
	assert_no_breach(model);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_a_right_driver_gets_its_picture),
		TEST(test_each_breach),
		TEST(test_commands_need_power_and_no_reset),
		TEST(test_clock_limits),
		TEST(test_an_otp_without_the_waveform),
		TEST(test_addressing_and_gates),
		TEST(test_how_the_glass_is_wired),
		TEST(test_red_ram_wins_and_must_be_written),
		TEST(test_mode_2_moves_only_what_differs_from_the_old_ram),
		TEST(test_ram_outlives_a_reset_but_not_sleep_or_a_power_cut),
		TEST(test_registers_do_not_outlive_a_reset),
		TEST(test_a_refresh_cut_short_spoils_the_glass),
		TEST(test_the_il3895_swaps_its_buffers),
		TEST(test_the_hosts_lut_decides_what_moves),
		TEST(test_sixteen_bit_addresses_garble_the_il3895),
		TEST(test_bit_08_is_an_initial_display_on_the_dee),
		TEST(test_the_datasheets_temperature_table),
		TEST(test_status_is_valid_only_after_a_detection),
		TEST(test_reads),
		TEST(test_border_and_vcom),
		TEST(test_the_otp_files_fast_and_grey_under_temperatures),
		TEST(test_the_ssd1677_counts_x_in_pixels),
		TEST(test_the_second_chip_of_a_cascade_faces_the_other_way),
		TEST(test_faults),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
