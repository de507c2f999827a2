/* One named case for each decision; test_policy_years.c checks that they hold together. */
#include "policy/policy.h"
#include "policy/wear.h"
#include "support/moments.h"
#include "support/unit.h"

#define SIDE 10

static struct policy policy;
static struct ledger ledger;
static struct situation situation;
static struct moment now;
static struct frame *wanted;

static struct decision decide(void)
{
	situation.diff = frame_diff(ledger_picture(&ledger), wanted);
	return policy_decide(&policy, &ledger, &situation, &now);
}

static struct decision post(size_t flips, struct demand demand)
{
	for (size_t i = 0; i < flips; i++)
		wanted->inks[i] ^= INK_BLACK;
	ledger_note_job(&ledger, demand, "script", &now);
	return decide();
}

static void begin(struct decision decision)
{
	assert_int_equal(decision.action, ACTION_REFRESH);
	ledger_note_start(&ledger, &policy, decision.plan, frame_copy(wanted), &now);
}

static void expect(struct decision decision, enum refresh_kind kind, const char *reason)
{
	assert_contains(decision.reason, reason);
	assert_int_equal(decision.plan.kind, kind);
	begin(decision);
	ledger_note_success(&ledger, &now);
}

static void expect_hold(struct decision decision, enum hold hold, uint64_t eta_us)
{
	assert_int_equal(decision.held, hold);
	assert_int_not_equal(decision.action, ACTION_REFRESH);
	assert_int_equal(decision.eta_us, eta_us);
}

static const struct demand plain = {0};
static const struct demand urgent = {.urgent = true};

static int untouched(UNUSED void **state)
{
	struct config config;
	struct profile profile = {.waveforms[WAVEFORM_PARTIAL].present = true,
				  .max_celsius = 40,
				  .waveforms[WAVEFORM_PARTIAL].min_celsius = 10,
				  .max_partials = 30,
				  .ghost_limit = 20,
				  .rated_refreshes = 1000000,
				  .waveforms[WAVEFORM_FULL].charge_mas = 8,
				  .waveforms[WAVEFORM_PARTIAL].charge_mas = 1.5};

	config_init(&config);
	policy = policy_resolve(&config.policy, &profile);
	now = moment_at_noon();
	situation = (struct situation){
		.temperature = {.celsius = 20, .expires_us = USEC_NEVER},
		.can_partial = true,
	};
	wanted = frame_new(SIDE, SIDE);
	return ledger_init(&ledger, SIDE, SIDE, &now);
}

static int in_use(void **state)
{
	untouched(state);
	expect(post(0, plain), REFRESH_FULL, "first refresh");
	return 0;
}

static int tear_down(UNUSED void **state)
{
	frame_free(wanted);
	ledger_clear(&ledger);
	return 0;
}

static void spend_full_tokens(void)
{
	for (int i = 0; i < 9; i++)
		expect(post(50, plain), REFRESH_FULL, "large change");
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
	struct decision decision = post(0, (struct demand){.wish = WISH_FULL, .urgent = true});

	assert_true(decision.unchanged);
	assert_int_equal(decision.action, ACTION_NONE);
	ledger_note_unchanged(&ledger);
	expect(post(1, plain), REFRESH_PARTIAL, "small change");
	expect(post(0, (struct demand){.forced = true}), REFRESH_FULL, "requested");
}

static void test_area_and_wish_choose_the_kind(UNUSED void **state)
{
	expect(post(25, plain), REFRESH_PARTIAL, "small change");
	expect(post(26, plain), REFRESH_FULL, "26%");
	expect(post(90, (struct demand){.wish = WISH_PARTIAL}), REFRESH_PARTIAL, "requested");
	expect(post(1, (struct demand){.wish = WISH_FULL}), REFRESH_FULL, "requested");
}

static void test_a_wish_for_partial_gives_way_to_the_panel(UNUSED void **state)
{
	const struct demand wish = {.wish = WISH_PARTIAL};

	situation.temperature.celsius = 9.5;
	expect(post(1, wish), REFRESH_FULL, "too cold");
	situation.temperature.celsius = 10;
	situation.can_partial = false;
	expect(post(1, wish), REFRESH_FULL, "deep sleep");
	situation.can_partial = true;
	wanted->inks[99] = INK_RED;
	expect(post(0, wish), REFRESH_FULL, "red");
	expect(post(1, wish), REFRESH_FULL, "red");
}

static void test_ghosts_are_counted_by_refresh_and_by_pixel(UNUSED void **state)
{
	for (int i = 0; i < 20; i++)
		expect(post(1, plain), REFRESH_PARTIAL, "small");
	expect(post(1, plain), REFRESH_FULL, "flipped 20 times");
	for (int i = 0; i < 30; i++) {
		wanted->inks[i] ^= INK_BLACK;
		expect(post(0, plain), REFRESH_PARTIAL, "small");
	}
	expect(post(1, plain), REFRESH_FULL, "after 30 partial");
}

static void test_an_empty_partial_bucket_does_not_raid_the_full_one(UNUSED void **state)
{
	policy.rates[BUDGET_PARTIAL].burst = 1;
	expect(post(1, plain), REFRESH_PARTIAL, "small");
	expect_hold(post(1, plain), HOLD_RATE, 30 * SECOND);
	assert_int_equal(decide().wake_in_us, 30 * SECOND);
	moment_pass(&now, 30 * SECOND - 1);
	expect_hold(decide(), HOLD_RATE, 1);
	moment_pass(&now, 1);
	expect(decide(), REFRESH_PARTIAL, "small");
}

static void test_urgent_jobs_have_five_tokens_of_their_own(UNUSED void **state)
{
	for (int i = 0; i < 9 + 5; i++)
		expect(post(50, urgent), REFRESH_FULL, "large");
	expect_hold(post(50, urgent), HOLD_RATE, 180 * SECOND);
	assert_contains(decide().reason, "urgent budget");
}

static void test_a_milder_config_forgives_the_debt(UNUSED void **state)
{
	policy.rates[BUDGET_FULL] = (struct rate){DAY, 2};
	expect(post(50, plain), REFRESH_FULL, "large");
	policy.rates[BUDGET_FULL] = (struct rate){MINUTE, 2};
	expect_hold(post(50, plain), HOLD_RATE, MINUTE);
}

static void test_quiet_hours_hold_only_what_flashes(UNUSED void **state)
{
	policy.quiet_hours = (struct config_hours){11 * 60, 13 * 60 + 30};
	expect(post(1, plain), REFRESH_PARTIAL, "small");
	expect_hold(post(50, plain), HOLD_QUIET, 90 * MINUTE);
	assert_contains(decide().reason, "13:30");
	expect(post(1, urgent), REFRESH_FULL, "large");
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
	expect(post(1, plain), REFRESH_PARTIAL, "small");
	assert_int_equal(decide().next_refresh_in_us, HOUR);
	assert_int_equal(decide().wake_in_us, HOUR);
	moment_pass(&now, HOUR);
	expect(decide(), REFRESH_FULL, "anti-ghosting");
}

static void test_upkeep_comes_before_quiet_hours_and_once(UNUSED void **state)
{
	policy.quiet_hours = (struct config_hours){22 * 60, 7 * 60};
	policy.refresh_every_us = 12 * HOUR;
	assert_int_equal(decide().wake_in_us, 10 * HOUR - 2 * MINUTE);
	moment_pass(&now, 10 * HOUR - 2 * MINUTE);
	expect(decide(), REFRESH_FULL, "brought forward");
	policy.refresh_every_us = HOUR;
	assert_int_equal(decide().wake_in_us, 9 * HOUR + 2 * MINUTE);
}

static void test_a_stored_panel_rests_until_the_next_picture(UNUSED void **state)
{
	const struct demand store = {.store = true};

	spend_full_tokens();
	memset(wanted->inks, INK_WHITE, frame_pixels(wanted));
	expect(post(0, store), REFRESH_FULL, "storage");
	assert_true(post(0, store).unchanged);
	ledger_note_unchanged(&ledger);
	moment_pass(&now, 90 * DAY);
	assert_int_equal(decide().wake_in_us, USEC_NEVER);
	expect(post(0, (struct demand){.forced = true}), REFRESH_FULL, "requested");
	assert_true(ledger.stored);
	expect(post(1, plain), REFRESH_PARTIAL, "small");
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
	expect(decide(), REFRESH_FULL, "recovering");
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
	expect(post(1, plain), REFRESH_PARTIAL, "small");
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
	expect(decide(), REFRESH_FULL, "at exit");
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
	expect(decide(), REFRESH_PARTIAL, "small");
}

static void test_an_assumed_temperature_holds_nothing(UNUSED void **state)
{
	situation.temperature.celsius = -5;
	expect(post(1, plain), REFRESH_FULL, "too cold");
}

static void test_a_job_during_a_refresh_gets_a_forecast(UNUSED void **state)
{
	policy.rates[BUDGET_FULL].burst = 2;
	begin(post(50, plain));
	situation.busy = true;
	assert_true(post(0, plain).unchanged);
	assert_int_equal(post(1, plain).held, HOLD_NONE);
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
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
