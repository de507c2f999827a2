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

static struct profile parse(const char *text)
{
	struct profile profile;
	struct error error = {0};

	if (profile_parse("dir/mine.conf", text, strlen(text), &profile, &error) < 0)
		fail_msg("%s", error.message);
	return profile;
}

static void refuse(const char *text, const char *message)
{
	struct profile profile;
	struct error error = {0};

	assert_int_equal(profile_parse("mine.conf", text, strlen(text), &profile, &error), -EINVAL);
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
	assert_int_equal(profile.palette.inks[INK_RED].real, 0xb01c1c);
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

		assert_int_equal(profile.setup.size, 5);
		assert_memory_equal(profile.setup.bytes, "\x0c\x03\xd7\x06\x9d", 5);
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
	refuse("[panel]\nformat = 2\nnovelty = 1\n", "needs a newer one");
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
	refuse(HEAD("UC8151") FULL, "not a known controller");
}

static void test_what_the_controller_cannot_do_is_refused(UNUSED void **state)
{
	refuse(LEAST "[glass]\nx_offset = 10\n", "do not fit");
	refuse(HEAD("SSD1681") "[full]\ntime = 2s\nupdate = c7\n", "no waveform");
	refuse(HEAD("SSD1681") "[full]\ntime = 2s\nupdate = c7\n" IL_WAVEFORM, "takes 153");
	refuse(LEAST IL_WAVEFORM, "over the profile's; use C7");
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

	while (sequence_append(&sequence, "32 " TEN TEN TEN, &error) == 0)
		count++;
	assert_int_equal(count, SEQUENCE_SIZE / 32);
	assert_contains(error.message, "exceed");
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
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
