/* One named case for each decision; test_policy_years.c checks that they hold together. */
#include "policy/agenda.h"
#include "policy/policy.h"
#include "policy/wear.h"
#include "support/moments.h"
#include "support/panel_kinds.h"
#include "support/unit.h"

#define SIDE 10

static struct policy policy;
static struct ledger ledger;
static struct situation situation;
static struct moment now;
static struct scene scene;
static struct agenda agenda;
static struct frame *wanted; /* what the default layer gets next */

static struct decision decide(void)
{
	assert_int_equal(agenda_update(&agenda, &scene, &ledger, &policy, &now), 0);
	situation.work = agenda_work(&agenda, &ledger);
	return policy_decide(&policy, &ledger, &situation, &now);
}

static struct decision post(size_t flips, struct demand demand)
{
	for (size_t i = 0; i < flips; i++)
		wanted->inks[i] ^= INK_BLACK;
	scene_post(&scene, &(struct post){.wishes = demand.wishes}, frame_copy(wanted), &now, NULL);
	ledger_note_job(&ledger, demand, "script", &now);
	return decide();
}

static void begin(struct decision decision)
{
	const struct refresh_plan plan = decision_next(&decision)->plan;

	assert_int_equal(decision.action, ACTION_REFRESH);
	agenda_note_start(&agenda, &scene, &ledger, &policy, plan,
			  agenda_picture(&agenda, &scene, &ledger, plan, &now), &now);
}

static void expect(struct decision decision, enum waveform_kind waveform, const char *reason)
{
	assert_contains(decision.whole.reason, reason);
	assert_int_equal(decision.whole.plan.waveform, waveform);
	begin(decision);
	ledger_note_success(&ledger, &now);
}

static void expect_hold(struct decision decision, enum hold hold, uint64_t eta_us)
{
	assert_int_equal(decision.whole.held, hold);
	assert_int_not_equal(decision.action, ACTION_REFRESH);
	assert_int_equal(decision.whole.eta_us, eta_us);
}

static const struct demand plain = {0};
static const struct demand urgent = {.wishes.urgent = true};
static const struct demand fast = {.wishes.refresh = WISH_FAST};

static void use_glass(const char *inks, const char *waveforms)
{
	const struct profile profile = profile_made_up(inks, waveforms);
	struct config config;

	config_init(&config);
	policy = policy_resolve(&config.policy, &profile);
}

static int untouched(UNUSED void **state)
{
	use_glass("r", "p");
	now = moment_at_noon();
	situation = (struct situation){
		.temperature = {.celsius = 20, .expires_us = USEC_NEVER},
		.can_partial = true,
	};
	wanted = frame_new(SIDE, SIDE);
	scene = (struct scene){.width = SIDE, .height = SIDE};
	return ledger_init(&ledger, SIDE, SIDE, &now);
}

static int in_use(void **state)
{
	untouched(state);
	expect(post(0, plain), WAVEFORM_FULL, "first refresh");
	return 0;
}

static int tear_down(UNUSED void **state)
{
	frame_free(wanted);
	scene_clear(&scene);
	agenda_clear(&agenda);
	ledger_clear(&ledger);
	return 0;
}

static void spend_full_tokens(void)
{
	for (int i = 0; i < 9; i++)
		expect(post(50, plain), WAVEFORM_FULL, "large change");
}

static void test_the_config_overrides_the_profile(UNUSED void **state)
{
	struct config config;
	struct profile profile = {.max_partials = 30, .ghost_limit = 20, .sleep_after_us = MINUTE};

	config_init(&config);
	assert_int_equal(policy_resolve(&config.policy, &profile).sleep_after_us, MINUTE);
	config.policy.max_partials = 0;
	config.policy.sleep_after_us = 0;
	config.policy.full_burst = 0;
	struct policy made = policy_resolve(&config.policy, &profile);
	assert_int_equal(made.max_partials, 0);
	assert_int_equal(made.ghost_limit, 20);
	assert_int_equal(made.sleep_after_us, 0);
	assert_int_equal(made.rates[BUDGET_FULL].interval_us, 0);
}

static void test_untouched_glass_is_left_alone_even_at_exit(UNUSED void **state)
{
	moment_pass(&now, 30 * DAY);
	assert_int_equal(decide().action, ACTION_NONE);
	assert_int_equal(decide().wake_in_us, USEC_NEVER);
	situation.stopping = situation.clearing = true;
	assert_int_equal(decide().action, ACTION_NONE);
}

static void test_only_the_refresh_command_repeats_a_picture(UNUSED void **state)
{
	struct decision decision = post(0, (struct demand){.wishes = {WISH_FULL, true}});

	assert_true(decision.unchanged);
	assert_int_equal(decision.action, ACTION_NONE);
	ledger_note_unchanged(&ledger);
	expect(post(1, plain), WAVEFORM_PARTIAL, "small change");
	expect(post(0, (struct demand){.forced = true}), WAVEFORM_FULL, "requested");
}

static void test_area_and_wish_choose_the_kind(UNUSED void **state)
{
	expect(post(25, plain), WAVEFORM_PARTIAL, "small change");
	expect(post(26, plain), WAVEFORM_FULL, "26%");
	expect(post(90, (struct demand){.wishes.refresh = WISH_PARTIAL}), WAVEFORM_PARTIAL,
	       "requested");
	expect(post(1, (struct demand){.wishes.refresh = WISH_FULL}), WAVEFORM_FULL, "requested");
}

static void test_a_wish_for_partial_gives_way_to_the_panel(UNUSED void **state)
{
	const struct demand wish = {.wishes.refresh = WISH_PARTIAL};

	situation.temperature.celsius = 9.5;
	expect(post(1, wish), WAVEFORM_FULL, "too cold");
	situation.temperature.celsius = 10;
	situation.can_partial = false;
	expect(post(1, wish), WAVEFORM_FULL, "deep sleep");
	situation.can_partial = true;
	wanted->inks[99] = INK_BLACK + 1;
	expect(post(0, wish), WAVEFORM_FULL, "coloured ink");
	expect(post(1, wish), WAVEFORM_FULL, "coloured ink");
}

static void test_ghosts_are_counted_by_refresh_and_by_pixel(UNUSED void **state)
{
	for (int i = 0; i < 20; i++)
		expect(post(1, plain), WAVEFORM_PARTIAL, "small");
	expect(post(1, plain), WAVEFORM_FULL, "flipped 20 times");
	for (int i = 0; i < 30; i++) {
		wanted->inks[i] ^= INK_BLACK;
		expect(post(0, plain), WAVEFORM_PARTIAL, "small");
	}
	expect(post(1, plain), WAVEFORM_FULL, "after 30 partial");
}

static void test_an_empty_partial_bucket_does_not_raid_the_full_one(UNUSED void **state)
{
	policy.rates[BUDGET_PARTIAL].burst = 1;
	expect(post(1, plain), WAVEFORM_PARTIAL, "small");
	expect_hold(post(1, plain), HOLD_RATE, 30 * SECOND);
	assert_int_equal(decide().wake_in_us, 30 * SECOND);
	moment_pass(&now, 30 * SECOND - 1);
	expect_hold(decide(), HOLD_RATE, 1);
	moment_pass(&now, 1);
	expect(decide(), WAVEFORM_PARTIAL, "small");
}

static void test_urgent_jobs_have_five_tokens_of_their_own(UNUSED void **state)
{
	for (int i = 0; i < 9 + 5; i++)
		expect(post(50, urgent), WAVEFORM_FULL, "large");
	expect_hold(post(50, urgent), HOLD_RATE, 180 * SECOND);
	assert_contains(decide().whole.reason, "urgent budget");
}

static void test_a_milder_config_forgives_the_debt(UNUSED void **state)
{
	policy.rates[BUDGET_FULL] = (struct rate){DAY, 2};
	expect(post(50, plain), WAVEFORM_FULL, "large");
	policy.rates[BUDGET_FULL] = (struct rate){MINUTE, 2};
	expect_hold(post(50, plain), HOLD_RATE, MINUTE);
}

static void test_quiet_hours_hold_only_what_flashes(UNUSED void **state)
{
	policy.quiet_hours = (struct config_hours){11 * 60, 13 * 60 + 30};
	expect(post(1, plain), WAVEFORM_PARTIAL, "small");
	expect_hold(post(50, plain), HOLD_QUIET, 90 * MINUTE);
	assert_contains(decide().whole.reason, "13:30");
	expect(post(1, urgent), WAVEFORM_FULL, "large");
}

static void test_the_eta_knows_of_summer_time(UNUSED void **state)
{
	policy.quiet_hours = (struct config_hours){22 * 60, 7 * 60};
	moment_pass(&now, 11 * HOUR);
	now.offset_changes_us = now.now_us + 3 * HOUR;
	now.next_utc_offset_s = 3600;
	expect_hold(post(50, plain), HOLD_QUIET, 7 * HOUR);
}

static void test_upkeep_ignores_partial_refreshes(UNUSED void **state)
{
	moment_pass(&now, 23 * HOUR);
	expect(post(1, plain), WAVEFORM_PARTIAL, "small");
	assert_int_equal(decide().next_refresh_in_us, HOUR);
	assert_int_equal(decide().wake_in_us, HOUR);
	moment_pass(&now, HOUR);
	expect(decide(), WAVEFORM_FULL, "anti-ghosting");
}

static void test_upkeep_comes_before_quiet_hours_and_once(UNUSED void **state)
{
	policy.quiet_hours = (struct config_hours){22 * 60, 7 * 60};
	policy.refresh_every_us = 12 * HOUR;
	assert_int_equal(decide().wake_in_us, 10 * HOUR - 2 * MINUTE);
	moment_pass(&now, 10 * HOUR - 2 * MINUTE);
	expect(decide(), WAVEFORM_FULL, "brought forward");
	policy.refresh_every_us = HOUR;
	assert_int_equal(decide().wake_in_us, 9 * HOUR + 2 * MINUTE);
}

static void test_a_stored_panel_rests_until_the_next_picture(UNUSED void **state)
{
	const struct demand store = {.store = true};

	spend_full_tokens();
	memset(wanted->inks, INK_WHITE, frame_pixels(wanted));
	expect(post(0, store), WAVEFORM_FULL, "storage");
	assert_true(post(0, store).unchanged);
	ledger_note_unchanged(&ledger);
	moment_pass(&now, 90 * DAY);
	assert_int_equal(decide().wake_in_us, USEC_NEVER);
	expect(post(0, (struct demand){.forced = true}), WAVEFORM_FULL, "requested");
	assert_true(ledger.stored);
	expect(post(1, plain), WAVEFORM_PARTIAL, "small");
	assert_int_equal(decide().wake_in_us, DAY);
}

static void test_retries_back_off_and_leave_the_tokens(UNUSED void **state)
{
	static const unsigned waits_s[] = {1, 2, 4, 8, 16, 32, 64, 128, 180, 180, 180};

	policy.rates[BUDGET_FULL] = (struct rate){DAY, 2};
	post(50, plain);
	for (size_t i = 0; i < ARRAY_SIZE(waits_s); i++) {
		begin(decide());
		ledger_note_fault(&ledger, &policy, false, &now);
		expect_hold(decide(), HOLD_FAULT, waits_s[i] * SECOND);
		moment_pass(&now, waits_s[i] * SECOND);
	}
	expect(decide(), WAVEFORM_FULL, "recovering");
	assert_int_equal(ledger.wear, 2);
	assert_int_equal(ledger.counters.faults, ARRAY_SIZE(waits_s));
}

static void test_a_failed_sleep_is_tried_again_later(UNUSED void **state)
{
	situation.awake = true;
	assert_int_equal(decide().action, ACTION_SLEEP);
	ledger_note_fault(&ledger, &policy, false, &now);
	assert_int_equal(decide().action, ACTION_NONE);
	moment_pass(&now, decide().wake_in_us);
	assert_int_equal(decide().action, ACTION_SLEEP);
	ledger_note_asleep(&ledger);
	assert_int_equal(ledger.failures, 0);
	expect(post(1, plain), WAVEFORM_PARTIAL, "small");
}

static void test_sleep_waits_unless_it_is_asked_for(UNUSED void **state)
{
	policy.sleep_after_us = 90 * SECOND;
	situation.awake = true;
	assert_int_equal(decide().wake_in_us, 90 * SECOND);
	situation.sleep_wanted = true;
	assert_int_equal(decide().action, ACTION_SLEEP);
}

static void test_the_way_out_starts_only_the_clearing(UNUSED void **state)
{
	situation.awake = situation.stopping = true;
	assert_int_equal(post(1, plain).action, ACTION_SLEEP);
	situation.clearing = true;
	expect(decide(), WAVEFORM_FULL, "at exit");
	assert_int_equal(decide().action, ACTION_SLEEP);
}

static void test_the_temperature_is_measured_then_obeyed(UNUSED void **state)
{
	struct temperature *temperature = &situation.temperature;

	temperature->measurable = true;
	assert_int_equal(decide().action, ACTION_NONE);
	assert_int_equal(post(1, plain).action, ACTION_MEASURE);
	*temperature = (struct temperature){ORIGIN_PANEL, 41, now.now_us + HOUR, .measurable = true,
					    .tried_us = now.now_us};
	expect_hold(post(2, urgent), HOLD_TEMPERATURE, MINUTE);
	policy.defer_out_of_range = false;
	assert_contains(decide().warning, "41.0 °C");
	expect(decide(), WAVEFORM_PARTIAL, "small");
}

static void test_an_assumed_temperature_holds_nothing(UNUSED void **state)
{
	situation.temperature.celsius = -5;
	expect(post(1, plain), WAVEFORM_FULL, "too cold");
}

static void test_a_job_during_a_refresh_gets_a_forecast(UNUSED void **state)
{
	policy.rates[BUDGET_FULL].burst = 2;
	begin(post(50, plain));
	situation.busy = true;
	assert_true(post(0, plain).unchanged);
	assert_int_equal(post(1, plain).whole.held, HOLD_NONE);
	assert_int_equal(decide().action, ACTION_NONE);
	expect_hold(post(60, plain), HOLD_RATE, 180 * SECOND);
}

static void test_wear_names_the_busiest_of_many_clients(UNUSED void **state)
{
	char name[] = "a";

	assert_string_equal(wear_report(&policy, &ledger, &now).warning, "");
	for (int i = 0; i < 3 * 1440; i++) {
		name[0] = (char)('a' + i % 26);
		moment_pass(&now, MINUTE);
		ledger_note_job(&ledger, plain, name, &now);
		begin(post(1, plain));
		ledger_note_success(&ledger, &now);
	}
	struct wear wear = wear_report(&policy, &ledger, &now);
	assert_float_equal(wear.per_day, 1440, 5);
	assert_float_equal(wear.years_left, 1.893F, 0.01);
	assert_float_equal(
		wear.charge_mas,
		((double)ledger.counters.full * 8 + (double)ledger.counters.partial * 1.5), 0.01);
	assert_contains(wear.warning, "1.8 years; the busiest client is \"script\"");
	moment_pass(&now, DAY);
	assert_string_equal(wear_report(&policy, &ledger, &now).warning, "");
}

static void test_a_minute_clock_is_seen_within_a_quarter_of_an_hour(UNUSED void **state)
{
	/* On a new panel, and on one that has been idle for a week. */
	for (int round = 0; round < 2; round++) {
		for (int minute = 1; minute <= 15; minute++) {
			moment_pass(&now, MINUTE);
			begin(post(1, plain));
			ledger_note_success(&ledger, &now);
			if (round == 0 && minute == 5)
				assert_true(wear_report(&policy, &ledger, &now).years_left < 0);
		}
		moment_pass(&now, 59 * SECOND);
		assert_float_equal(wear_report(&policy, &ledger, &now).years_left, 1.9F, 0.01);
		assert_contains(wear_report(&policy, &ledger, &now).warning,
				"1440 refreshes a day");
		moment_pass(&now, 7 * DAY);
		assert_string_equal(wear_report(&policy, &ledger, &now).warning, "");
	}
}

static void test_a_fast_refresh_is_a_wish_or_a_setting(UNUSED void **state)
{
	expect(post(1, fast), WAVEFORM_FULL, "has no fast refresh");
	use_glass("r", "fp");
	expect(post(50, plain), WAVEFORM_FULL, "large change");
	expect(post(1, fast), WAVEFORM_FAST, "requested");
	policy.prefers_fast = true;
	expect(post(50, plain), WAVEFORM_FAST, "large change");
	expect(post(1, plain), WAVEFORM_PARTIAL, "small change");
	expect(post(1, (struct demand){.wishes.refresh = WISH_FULL}), WAVEFORM_FULL, "requested");
	expect(post(0, (struct demand){.forced = true}), WAVEFORM_FULL, "requested");
	assert_int_equal(ledger.counters.full, 7);
}

static void test_a_fast_refresh_is_not_for_the_cold_or_against_ghosts(UNUSED void **state)
{
	use_glass("", "fp");
	policy.prefers_fast = true;
	policy.rates[BUDGET_FULL].interval_us = 0;
	situation.temperature.celsius = 9;
	expect(post(1, fast), WAVEFORM_FULL, "too cold for a fast");
	expect(post(50, plain), WAVEFORM_FULL, "too cold");
	situation.temperature.celsius = 20;

	for (int i = 0; i < 5; i++)
		expect(post(1, fast), WAVEFORM_FAST, "requested");
	expect(post(1, fast), WAVEFORM_FULL, "policy.max_fast");

	policy.max_partials = 2;
	expect(post(1, plain), WAVEFORM_PARTIAL, "small");
	expect(post(1, fast), WAVEFORM_FAST, "requested");
	expect(post(1, fast), WAVEFORM_FULL, "policy.max_partials");

	moment_pass(&now, 23 * HOUR);
	expect(post(1, fast), WAVEFORM_FAST, "requested");
	moment_pass(&now, HOUR);
	expect(post(1, fast), WAVEFORM_FULL, "anti-ghosting");

	begin(post(1, fast));
	ledger_note_fault(&ledger, &policy, true, &now);
	moment_pass(&now, SECOND);
	expect(post(1, fast), WAVEFORM_FULL, "recovering");
}

static void test_greys_take_their_waveform_for_as_long_as_they_stay(UNUSED void **state)
{
	use_glass("dl", "fgp");
	wanted->inks[99] = INK_BLACK + 2;
	expect(post(0, plain), WAVEFORM_GREY, "greys need");
	expect(post(1, fast), WAVEFORM_GREY, "no fast refresh for these inks");
	moment_pass(&now, DAY);
	expect(decide(), WAVEFORM_GREY, "anti-ghosting");
	wanted->inks[99] = INK_WHITE;
	expect(post(0, plain), WAVEFORM_FULL, "greys need");
	expect(post(1, plain), WAVEFORM_PARTIAL, "small");
}

static void test_the_default_rates_suit_the_glass(UNUSED void **state)
{
	static const struct {
		const char *inks, *waveforms, *setting;
		unsigned typical_s, full_s, partial_s;
		int burst;
	} cases[] = {
		{"r", "", "policy.interactive=no", 15, 180, 30, 10},
		{"rybg", "", "policy.interactive=no", 40, 180, 30, 5},
		{"rybg", "", "policy.full_burst=9", 40, 180, 30, 9},
		{"", "p", "policy.interactive=yes", 2, 0, 0, 10},
		{"", "", "policy.interactive=yes", 2, 30, 0, 10},
		{"r", "", "policy.interactive=yes", 15, 180, 0, 10},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct profile profile = profile_made_up(cases[i].inks, cases[i].waveforms);
		struct config config;

		profile.waveforms[WAVEFORM_FULL].typical_us = cases[i].typical_s * SECOND;
		config_init(&config);
		assert_int_equal(config_override(&config, cases[i].setting, NULL), 0);
		policy_fill_defaults(&config, &profile);
		assert_int_equal(config.policy.full_interval_us, cases[i].full_s * SECOND);
		assert_int_equal(config.policy.partial_interval_us, cases[i].partial_s * SECOND);
		assert_int_equal(config.policy.full_burst, cases[i].burst);
	}
}

#define IN_USE(test) cmocka_unit_test_setup_teardown(test, in_use, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(test_untouched_glass_is_left_alone_even_at_exit,
						untouched, tear_down),
		IN_USE(test_the_config_overrides_the_profile),
		IN_USE(test_only_the_refresh_command_repeats_a_picture),
		IN_USE(test_area_and_wish_choose_the_kind),
		IN_USE(test_a_wish_for_partial_gives_way_to_the_panel),
		IN_USE(test_ghosts_are_counted_by_refresh_and_by_pixel),
		IN_USE(test_an_empty_partial_bucket_does_not_raid_the_full_one),
		IN_USE(test_urgent_jobs_have_five_tokens_of_their_own),
		IN_USE(test_a_milder_config_forgives_the_debt),
		IN_USE(test_quiet_hours_hold_only_what_flashes),
		IN_USE(test_the_eta_knows_of_summer_time),
		IN_USE(test_upkeep_ignores_partial_refreshes),
		IN_USE(test_upkeep_comes_before_quiet_hours_and_once),
		IN_USE(test_a_stored_panel_rests_until_the_next_picture),
		IN_USE(test_retries_back_off_and_leave_the_tokens),
		IN_USE(test_a_failed_sleep_is_tried_again_later),
		IN_USE(test_sleep_waits_unless_it_is_asked_for),
		IN_USE(test_the_way_out_starts_only_the_clearing),
		IN_USE(test_the_temperature_is_measured_then_obeyed),
		IN_USE(test_an_assumed_temperature_holds_nothing),
		IN_USE(test_a_job_during_a_refresh_gets_a_forecast),
		IN_USE(test_wear_names_the_busiest_of_many_clients),
		IN_USE(test_a_minute_clock_is_seen_within_a_quarter_of_an_hour),
		IN_USE(test_a_fast_refresh_is_a_wish_or_a_setting),
		IN_USE(test_a_fast_refresh_is_not_for_the_cold_or_against_ghosts),
		IN_USE(test_greys_take_their_waveform_for_as_long_as_they_stay),
		IN_USE(test_the_default_rates_suit_the_glass),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
