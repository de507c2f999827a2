#include <stdio.h>

#include "config/profile_sequence.h"
#include "panel/catalog.h"
#include "support/unit.h"

#define HEAD(controller)                                                                           \
	"[panel]\nformat = 1\ncontroller = " controller "\nwidth = 122\nheight = 200\n"
#define FULL "[full]\ntime = 2s\nupdate = f7\n"
#define LEAST HEAD("SSD1681") FULL
#define TEN "00 11 22 33 44 55 66 77 88 99 "
#define IL_WAVEFORM "cmd = 32 " TEN TEN TEN "\n"
#define IL HEAD("IL3895") "[full]\ntime = 2s\nupdate = c7\n" IL_WAVEFORM
#define FRAME "frame = 13 white=1 black=0\n"
#define REFRESH "cmd = 04\nwait = ready\ncmd = 12\nwait = ready\n"
#define UC_HEAD HEAD("UC8179") "[full]\ntime = 2s\n"
#define UC UC_HEAD FRAME REFRESH
#define SSD_HEAD HEAD("SSD1677") "[full]\ntime = 2s\nframe = 24 white=1 black=0\n"

/* As if it lay among the profiles that the build links into its top directory. */
static struct profile parse(const char *text)
{
	struct profile profile;
	struct error error = {0};

	if (profile_parse("panels/mine.conf", text, strlen(text), &profile, &error) < 0)
		fail_msg("%s", error.message);
	return profile;
}

static void refuse(const char *text, const char *message)
{
	struct profile profile;
	struct error error = {0};

	assert_int_equal(profile_parse("panels/mine.conf", text, strlen(text), &profile, &error),
			 -EINVAL);
	assert_contains(error.message, "mine.conf");
	assert_contains(error.message, message);
}

static void test_six_keys_are_enough(UNUSED void **state)
{
	struct profile profile = parse(LEAST);

	assert_string_equal(profile.model, "mine");
	assert_string_equal(profile.title, "mine");
	assert_int_equal(profile.glass.ram_width, 200);
	assert_int_equal(profile.sensor, SENSOR_INTERNAL);
	assert_int_equal(profile.default_speed_hz, 4000000);
	assert_int_equal(profile.waveforms[WAVEFORM_FULL].timeout_us, 13 * USEC_PER_SEC);
	assert_int_equal(profile.max_partials, 0);
	assert_true(profile.glass.otp_waveform && profile.readable);
	assert_false(profile.waveforms[WAVEFORM_PARTIAL].present ||
		     palette_has(&profile.palette, "red") || profile.full_after_reset);
}

static void test_a_controller_with_one_ram_waits_awake(UNUSED void **state)
{
	struct profile profile = parse(IL "[partial]\ntime = 300ms\nupdate = c7\n" IL_WAVEFORM);

	assert_true(profile.waveforms[WAVEFORM_PARTIAL].present && profile.full_after_reset);
	assert_int_equal(profile.sleep_after_us, 90 * USEC_PER_SEC);
	assert_int_equal(profile.sensor, SENSOR_NONE);
	assert_false(profile.glass.otp_waveform);
}

static void test_values(UNUSED void **state)
{
	struct profile profile = parse(LEAST "[inks]\nred = #B01c1c\n[bus]\nmax_mhz = 2.5\n"
					     "[panel]\naliases = one, two three\n");

	assert_true(palette_has(&profile.palette, "red"));
	assert_int_equal(profile.palette.inks[2].real, 0xb01c1c);
	assert_int_equal(profile.default_speed_hz, 2500000);
	assert_int_equal(profile.alias_count, 3);
	assert_string_equal(profile.aliases[2], "three");
}

static void test_bytes_may_be_pasted_from_anywhere(UNUSED void **state)
{
	static const char *const spellings[] = {"0c d7 06 9d", "0C d7069D",
						"0x0C {0xD7, 0x6, 0X9d};", "0c\u00a0d7\u00a006 9d",
						"0c\n   d7 06 # note\n   9d"};
	char text[200];

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
		snprintf(text, sizeof(text), LEAST "[setup]\ncmd = %s\n", spellings[i]);
		struct profile profile = parse(text);

		assert_int_equal(profile.setup.size, 6);
		assert_memory_equal(profile.setup.bytes + 1, "\x0c\x03\xd7\x06\x9d", 5);
	}
}

static void test_otp_commands_are_refused_in_every_section(UNUSED void **state)
{
	static const char *const sections[] = {"setup", "full", "partial"};
	static const char *const codes[] = {"08", "2a", "0x30", "36", "3903"};
	char text[200];

	for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
		for (size_t j = 0; j < ARRAY_SIZE(codes); j++) {
			snprintf(text, sizeof(text), LEAST "[%s]\ncmd = %s\n", sections[i],
				 codes[j]);
			refuse(text, "OTP memory for good");
			refuse(text, "mine.conf:10:");
		}
}

static void test_high_voltage_cannot_be_left_on(UNUSED void **state)
{
	refuse(HEAD("SSD1681") "[full]\ntime = 2s\nupdate = f4\n", "use F7");
	refuse(LEAST "[partial]\ntime = 1s\nupdate = fc\n", "use FF");
	refuse(LEAST "load = d1\n", "no more than load");
	refuse(LEAST "cmd = 22 c0\n", "\"update\"");
	refuse(LEAST "cmd = 20\n", "no place in a profile");
}

static void test_mistakes_are_named(UNUSED void **state)
{
	refuse("", "panel.format is missing");
	refuse("[panel]\nformat = 3\nnovelty = 1\n", "needs a newer one");
	refuse("width = 3\n", "before [panel]");
	refuse(HEAD("SSD1681"), "full.time is missing");
	refuse(LEAST "[partial]\n", "partial.time is missing");
	refuse(LEAST "timout = 9s\n", "did you mean \"full.timeout\"");
	refuse(LEAST "[tempreature]\n", "did you mean \"temperature\"");
	refuse(LEAST "time = 3s\n", "already set in line 7");
	refuse(LEAST "timeout = 1s\n", "longer than");
	refuse(LEAST "cmd = 0c d\n", "\"d\" is not bytes in hex");
	refuse(LEAST "cmd =\n", "missing");
	refuse(LEAST "[inks]\nred = crimson\n", "not a colour");
	refuse(LEAST "[bus]\nmax_mhz = 4000000\n", "not from 0.01 to 100");
	refuse(HEAD("IT8951") FULL, "not a known controller");
}

static void test_what_the_controller_cannot_do_is_refused(UNUSED void **state)
{
	refuse(LEAST "[glass]\nx_offset = 10\n", "do not fit");
	refuse(HEAD("SSD1681") "[full]\ntime = 2s\nupdate = c7\n", "no waveform");
	refuse(HEAD("SSD1681") "[full]\ntime = 2s\nupdate = c7\n" IL_WAVEFORM, "takes 153");
	refuse(HEAD("IL3895") "[full]\ntime = 2s\nupdate = d7\n" IL_WAVEFORM,
	       "over the profile's; use C7");
	refuse(LEAST "[temperature]\nsensor = host\n", "reads the panel's sensor");
	refuse(LEAST "[inks]\nred = ff0000\n[partial]\ntime = 1s\nupdate = ff\n",
	       "remove [partial]");
	refuse(IL "[inks]\nred = ff0000\n", "no RAM for red");
	refuse(IL "[temperature]\nsensor = internal\n", "none of its own");
	refuse(IL "[partial]\ntime = 1s\nupdate = c7\nafter_reset = yes\n", "old frame");
}

static void test_a_sequence_has_a_limit(UNUSED void **state)
{
	struct sequence sequence = {0};
	struct error error = {0};
	int count = 0;

	while (sequence_append(&sequence, "cmd", "32 " TEN TEN TEN, NULL, &error) == 0)
		count++;
	assert_int_equal(count, SEQUENCE_SIZE / 33);
	assert_contains(error.message, "exceed");
}

static void test_each_family_has_its_own_forbidden_commands(UNUSED void **state)
{
	parse(UC "[setup]\ncmd = 08 00\ncmd = 2a 00 00\ncmd = 30 3c\ncmd = 16 00\n");
	parse(SSD_HEAD "frame = a4 white=1\ncmd = b0\ncmd = 20\nwait = ready\n");
	refuse(UC "cmd = a0\n", "OTP memory for good");
	refuse(UC "[sleep]\ncmd = a1\n", "OTP memory for good");
	refuse(UC "frame = a0 white=1\n", "OTP memory for good");
	refuse(SSD_HEAD "cmd = 30 border\n", "OTP memory for good");
	refuse(SSD_HEAD "cmd = b0\n[glass]\nchips = 2\n", "OTP memory for good");
	refuse(HEAD("SSD1683") FULL "cmd = 17\n", "OTP memory for good");
}

static void test_what_is_written_out_must_be_safe(UNUSED void **state)
{
	struct profile profile = parse(UC);

	assert_true(profile.written_out && profile.busy_low && !profile.readable);
	assert_true(sequence_has(&profile.power_off, 0x02) && sequence_has(&profile.sleep, 0x07));
	refuse(UC "[power_off]\ncmd = 50 f7\n", "leave the high voltage on");
	refuse(SSD_HEAD "cmd = 22 f4\ncmd = 20\nwait = ready\n", "leave the high voltage on");
	refuse(SSD_HEAD "cmd = 22 border\ncmd = 20\nwait = ready\n", "leave the high voltage on");
	refuse(UC "[sleep]\ncmd = 07 00\n", "must end in deep sleep");
	refuse(UC "[sleep]\ncmd = 04\nwait = ready\ncmd = 07 a5\n", "high voltage off");
	refuse(UC "[sleep]\ncmd = 07 a5\nwait = ready\n", "nothing in deep sleep");
	refuse(UC "[sleep]\n" FRAME "cmd = 07 a5\n", "leave the picture alone");
	refuse(UC "cmd = 07 a5\n", "after deep sleep");
	refuse(UC_HEAD FRAME "cmd = 04\ndelay = 1s\ncmd = 12\n", "0x04 makes the panel busy");
	refuse(UC_HEAD FRAME "cmd = 12\nwait = 5s\n", "must not be cut short");
	refuse(UC_HEAD FRAME, "no command refreshes");
	refuse(UC "[partial]\ntime = 1s\n" FRAME REFRESH, "\"old_frame\" is missing");
	refuse(UC "[inks]\nred = ff0000\n", "tells red from white");
	refuse(LEAST "cmd = 46 f7\n", "0x46 makes the panel busy");
	parse(LEAST "cmd = 46 f7\nwait = ready\ndelay = 5ms\n");
}

static void test_mistakes_in_what_is_written_out_are_named(UNUSED void **state)
{
	refuse(HEAD("UC8179") FULL, "is written out");
	refuse(HEAD("SSD1677") FULL, "is written out");
	refuse(LEAST "old_frame = 26 white=1\n", "written out");
	refuse(UC "update = f7\n", "as commands");
	refuse(UC "frame = 10 black=0\n", "white are missing");
	refuse(UC "frame = 10 white=1 black=00\n", "has not the 1 bits");
	refuse(UC "frame = 10 white=1 blak=0\n", "did you mean \"black\"");
	refuse(UC "frame = 10 white=3\n", "1, 2, 4 or 8 bits");
	refuse(UC "delay = 200\n", "such as 100ms");
	refuse(UC "dealy = 2ms\n", "did you mean \"full.delay\"");
	refuse(UC "chip = 3\n", "1, 2 or both");
	refuse(UC "cmd = 50 border\n", "border.white is missing");
	refuse(UC "[border]\nwhite = 10\n", "no command has \"border\"");
	refuse(UC "[layout]\nrow = 120\n", "too short");
}

static void test_inks_and_waveforms(UNUSED void **state)
{
	struct profile profile =
		parse(UC_HEAD "frame = 10 white=00 black=01 teal=10 yellow=11\n" REFRESH
			      "[inks]\nteal = #2a7f7f 008080 t\nyellow = #cf9e1a\n");

	assert_int_equal(profile.waveforms[WAVEFORM_FULL].inks, 4);
	assert_int_equal(profile.palette.inks[3].letter, 't');
	assert_int_equal(profile.palette.inks[3].pure, 0x008080);

	profile = parse(UC "[grey]\ntime = 1s\nframe = 10 white=00 black=11 dark-grey=10 "
			   "light_grey=01\n" REFRESH "[inks]\ndark_grey = 404040\n");
	assert_int_equal(profile.waveforms[WAVEFORM_FULL].inks, 2);
	assert_int_equal(profile.waveforms[WAVEFORM_GREY].inks, 4);
	assert_int_equal(profile.palette.inks[2].real, 0x404040);
	assert_int_equal(profile.palette.inks[3].real, 0xaaaaaa);

	refuse(UC "[inks]\nyelow = #cf9e1a\n", "did you mean \"yellow\"");
	refuse(UC "[inks]\nteal = #2a7f7f 008080 r\n", "that of red");
	refuse(UC "[inks]\ndark-grey = #555555\n", "needs a [grey]");
	refuse(LEAST "[grey]\ntime = 1s\nupdate = f7\n", "grey_bits is missing");
	refuse(LEAST "[glass]\ngrey_bits = 00 01 01 11\n", "in the order of");
	refuse(LEAST "[fast]\ntime = 1s\ncelsius = 100\nupdate = f7\n", "over \"celsius\"");
}

static void test_a_profile_builds_on_another(UNUSED void **state)
{
	struct profile base = parse("[panel]\nformat = 2\nbase = waveshare-2in9-v2\n");
	struct profile profile = parse(
		"[panel]\nformat = 2\nbase = waveshare-2in9-v2\nheight = 200\nwithout = grey, "
		"fast\n[setup]\ncmd = 2c 30\n[full]\ntime = 5s\n");

	assert_int_equal(profile.width, 128);
	assert_int_equal(profile.height, 200);
	assert_string_equal(profile.title, "mine");
	assert_int_equal(profile.alias_count, 0);
	assert_int_equal(sequence_count(&profile.setup, DO_COMMAND), 1);
	assert_int_equal(profile.waveforms[WAVEFORM_FULL].typical_us, 5 * USEC_PER_SEC);
	assert_memory_equal(&profile.waveforms[WAVEFORM_FULL].commands,
			    &base.waveforms[WAVEFORM_FULL].commands, sizeof(struct sequence));
	assert_true(profile_has_waveform(&base, WAVEFORM_GREY) && base.palette.count == 4);
	assert_true(!profile_has_waveform(&profile, WAVEFORM_GREY) && profile.palette.count == 2);

	refuse("[panel]\nbase = absent.conf\n", "mine.conf:2: panel.base");
	refuse("[panel]\nbase = epd7in5_V2\nwithout = red\n", "no ink or section \"red\"");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_six_keys_are_enough),
		cmocka_unit_test(test_a_controller_with_one_ram_waits_awake),
		cmocka_unit_test(test_values),
		cmocka_unit_test(test_bytes_may_be_pasted_from_anywhere),
		cmocka_unit_test(test_otp_commands_are_refused_in_every_section),
		cmocka_unit_test(test_high_voltage_cannot_be_left_on),
		cmocka_unit_test(test_mistakes_are_named),
		cmocka_unit_test(test_what_the_controller_cannot_do_is_refused),
		cmocka_unit_test(test_a_sequence_has_a_limit),
		cmocka_unit_test(test_each_family_has_its_own_forbidden_commands),
		cmocka_unit_test(test_what_is_written_out_must_be_safe),
		cmocka_unit_test(test_mistakes_in_what_is_written_out_are_named),
		cmocka_unit_test(test_inks_and_waveforms),
		cmocka_unit_test(test_a_profile_builds_on_another),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
