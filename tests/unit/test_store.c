#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/io.h"
#include "policy/policy.h"
#include "scene/compose.h"
#include "store/format.h"
#include "store/store.h"
#include "support/moments.h"
#include "support/unit.h"

static char directory[40];
static struct config config;
static struct profile profile;
static struct policy policy;
static struct state state;
static struct store *store;
static struct warnings warnings;

static const char *path(const char *name)
{
	static char joined[80];

	snprintf(joined, sizeof(joined), "%s/%s", directory, name);
	return joined;
}

/* Without store_close() before it, this is a crash. */
static void reopen(void)
{
	store_free(store);
	state_clear(&state);
	warnings = (struct warnings){0};
	assert_int_equal(store_new(directory, &config, &profile, &state, &store, &warnings, NULL),
			 0);
}

static int set_up(UNUSED void **unused)
{
	snprintf(directory, sizeof(directory), "/tmp/epaperd-store-XXXXXX");
	assert_non_null(mkdtemp(directory));
	profile = (struct profile){.model = "test",
				   .width = 7,
				   .height = 5,
				   .waveforms[WAVEFORM_PARTIAL].present = true,
				   .max_partials = 9};
	config_init(&config);
	config.policy.full_interval_us = HOUR;
	config.policy.full_burst = 3;
	policy = policy_resolve(&config.policy, &profile);
	reopen();
	return 0;
}

static int remove_entry(const char *name, UNUSED const struct stat *status, UNUSED int type,
			UNUSED struct FTW *where)
{
	return remove(name);
}

static int remove_directory(void)
{
	return nftw(directory, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static int tear_down(UNUSED void **unused)
{
	store_free(TAKE_PTR(store));
	state_clear(&state);
	return remove_directory();
}

static void post(int pixel, uint64_t ttl_us)
{
	struct moment now = state_now(&state);
	struct frame *frame = frame_new(7, 5);

	frame->inks[pixel] = INK_BLACK;
	if (scene_post(&state.scene, &(struct post){.ttl_us = ttl_us}, frame, &now, NULL) > 0)
		store_touch(store);
	ledger_note_job(&state.ledger, (struct demand){0}, NULL, &now);
}

static struct decision decide(void)
{
	CLEANUP(frame_free) struct frame *wanted = scene_compose(&state.scene);
	struct moment now = state_now(&state);
	struct situation situation = {.diff = frame_diff(ledger_picture(&state.ledger), wanted),
				      .temperature.expires_us = USEC_NEVER,
				      .can_partial = true};

	return policy_decide(&policy, &state.ledger, &situation, &now);
}

static void begin(enum refresh_kind kind)
{
	struct decision decision = decide();
	struct moment now = state_now(&state);

	assert_int_equal(decision.action, ACTION_REFRESH);
	assert_int_equal(decision.plan.kind, kind);
	ledger_note_start(&state.ledger, &policy, decision.plan, scene_compose(&state.scene), &now);
	store_refresh_begins(store, false);
}

static void show(int pixel, enum refresh_kind kind)
{
	post(pixel, 0);
	begin(kind);
	store_flush(store);
	struct moment now = state_now(&state);
	ledger_note_success(&state.ledger, &now);
	store_refresh_ended(store);
}

static void test_a_clean_restart_goes_on_where_it_was(UNUSED void **unused)
{
	show(0, REFRESH_FULL);
	show(1, REFRESH_PARTIAL);
	store_close(store);
	reopen();
	assert_false(store_found_crash(store));
	assert_int_equal(decide().action, ACTION_NONE);
	assert_int_equal(state.ledger.flips[1], 1);
	show(2, REFRESH_PARTIAL);
	assert_int_equal(state.ledger.worst_flips, 2);
}

static void test_an_idle_run_leaves_the_file_alone(UNUSED void **unused)
{
	struct stat status;

	store_close(store);
	assert_int_equal(access(path("state"), F_OK), -1);
	reopen();
	show(0, REFRESH_FULL);
	store_close(store);
	CLEANUP(close) int fd = open(path("state"), O_RDONLY);
	reopen();
	store_flush(store);
	store_close(store);
	assert_int_equal(fstat(fd, &status), 0);
	assert_int_equal(status.st_nlink, 1);
}

static void test_a_crash_at_rest_flashes_nothing_but_the_next_is_full(UNUSED void **unused)
{
	show(0, REFRESH_FULL);
	reopen();
	assert_true(store_found_crash(store));
	assert_int_equal(state.ledger.counters.full, 1);
	assert_int_equal(decide().action, ACTION_NONE);
	store_close(store);
	reopen();
	show(1, REFRESH_FULL);
}

static void test_crashes_before_any_save_still_spend_their_tokens(UNUSED void **unused)
{
	post(0, 0);
	for (int i = 0; i < 3; i++) {
		begin(REFRESH_FULL);
		reopen();
	}
	assert_int_equal(access(path("state"), F_OK), -1);
	assert_int_equal(decide().held, HOLD_RATE);
}

static void test_a_power_cut_that_loses_the_mark_repeats_the_refresh(UNUSED void **unused)
{
	show(3, REFRESH_FULL);
	assert_int_equal(truncate(path("mark"), 30), 0);
	reopen();
	assert_contains(decide().reason, "power cut");
	assert_int_equal(state.scene.layers[0].frame->inks[3], INK_BLACK);
}

static void test_a_crash_forgives_only_layers_that_were_being_renewed(UNUSED void **unused)
{
	for (int posts = 1; posts <= 2; posts++) {
		post(posts, HOUR);
		state.scene.layers[0].renewed_us -= 50 * MINUTE;
		store_flush(store);
		reopen();
		struct moment now = state_now(&state);
		assert_int_equal(scene_next_change_in(&state.scene, &now) > 10 * MINUTE,
				 posts == 2);
	}
}

static void test_a_second_daemon_is_refused(UNUSED void **unused)
{
	struct state other;
	struct store *second = NULL;
	struct error error;

	assert_int_equal(store_new(directory, &config, &profile, &other, &second, NULL, &error),
			 -EBUSY);
	assert_contains(error.message, "--state-dir");
}

static void test_a_directory_that_is_removed_is_made_again(UNUSED void **unused)
{
	assert_int_equal(remove_directory(), 0);
	show(0, REFRESH_FULL);
	assert_null(store_problem(store));
	reopen();
	assert_int_equal(state.ledger.glass, GLASS_KNOWN);
}

static void test_an_unsaved_picture_is_not_painted_over_at_restart(UNUSED void **unused)
{
	show(0, REFRESH_FULL);
	assert_int_equal(mkdir(path("state.tmp"), 0700), 0);
	show(1, REFRESH_PARTIAL);
	assert_contains(store_problem(store), "cannot save");
	store_close(store);
	reopen();
	assert_int_equal(decide().action, ACTION_NONE);
	show(0, REFRESH_FULL);
}

static void test_another_panel_gets_the_layers_but_not_the_counts(UNUSED void **unused)
{
	show(0, REFRESH_FULL);
	profile.width = 3;
	reopen();
	assert_contains(warnings.messages[0], "state.other-panel");
	reopen();
	assert_int_equal(warnings.count, 0);
	assert_int_equal(state.ledger.counters.full, 0);
	assert_int_equal(state.scene.count, 1);
	begin(REFRESH_FULL);
}

static void test_a_trial_on_the_simulator_leaves_the_panels_counts(UNUSED void **unused)
{
	show(0, REFRESH_FULL);
	config.bus.backend = BACKEND_SIM;
	reopen();
	show(0, REFRESH_FULL);
	show(1, REFRESH_PARTIAL);
	config.bus.backend = BACKEND_SPIDEV;
	reopen();
	assert_contains(warnings.messages[0], "a simulated test");
	assert_int_equal(state.ledger.wear, 1);
	show(1, REFRESH_FULL);
}

static void reseal(struct buffer *file)
{
	uint32_t body = (uint32_t)file->length - 20;

	for (size_t i = 0; i < 4; i++)
		file->data[12 + i] = (char)(body >> 8 * i);
	uLong checksum = crc32_z(0, (Bytef *)file->data, file->length - 4);
	for (size_t i = 0; i < 4; i++)
		file->data[file->length - 4 + i] = (char)(checksum >> 8 * i);
}

static void test_newer_and_damaged_files_are_set_aside(UNUSED void **unused)
{
	static const char *const names[] = {"state.damaged", "state.damaged.2", "state.newer"};
	CLEANUP(buffer_clear) struct buffer file = {0};

	show(0, REFRESH_FULL);
	assert_int_equal(io_read_file(path("state"), MEBIBYTE, &file), 0);
	file.data[8] = 2;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (i == 2)
			reseal(&file);
		assert_int_equal(
			io_replace_file(path("state"), file.data, file.length, 0600, false), 0);
		reopen();
		assert_contains(warnings.messages[0], names[i]);
		assert_int_equal(access(path(names[i]), F_OK), 0);
		assert_int_equal(decide().action, ACTION_NONE);
	}
}

static void read_fixture(struct buffer *out)
{
	const char *source = getenv("EPAPERD_SOURCE");
	char name[PATH_MAX];

	snprintf(name, sizeof(name), "%s/tests/fuzz/seeds/state/format-1", source ? source : ".");
	assert_int_equal(io_read_file(name, MEBIBYTE, out), 0);
}

static void check_fixture(const struct buffer *file)
{
	uint32_t checksum = 0;

	state_clear(&state);
	assert_int_equal(state_decode(file->data, file->length, &state, &checksum, NULL), 0);
	const struct layer *bell = scene_find(&state.scene, "Türklingel");
	assert_string_equal(state.model, "test");
	assert_int_equal(state.next_job, 5000000000);
	assert_int_equal(state.timeline.boot_wall_us, INT64_C(1704884400000000));
	assert_int_equal(state.ledger.glass, GLASS_KNOWN);
	assert_int_equal(state.ledger.shown->inks[34], INK_BLACK);
	assert_int_equal(state.ledger.flips[34], 300);
	assert_true(state.ledger.pending.urgent && state.ledger.pending.wish == WISH_FULL);
	assert_int_equal(state.ledger.buckets[BUDGET_PARTIAL].debt_us, 30 * SECOND);
	assert_int_equal(state.ledger.counters.faults, 5);
	assert_float_equal(state.ledger.charge_mas, 9.5, 0);
	assert_string_equal(state.ledger.usage.clients[0].name, "door.sh");
	assert_true(rect_equal(layer_region(bell), (struct rect){-1, 2, 3, 2}));
	assert_int_equal(bell->post.z, -4);
	assert_int_equal(bell->post.ttl_us, DAY);
	assert_int_equal(bell->post.owner.uid, 4000000000);
	assert_int_equal(bell->frame->inks[5], INK_RED);
}

/* The fixture is a promise to users. Never make it anew: add another. */
static void test_the_first_format_always_opens(UNUSED void **unused)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(buffer_clear) struct buffer again = {0};
	uint32_t checksum = 0;

	read_fixture(&file);
	check_fixture(&file);
	assert_int_equal(state_encode(&state, &again, &checksum), 0);
	check_fixture(&again);
}

static void test_pixels_and_flips_of_any_size_come_back(UNUSED void **unused)
{
	for (int width = 1; width < 9000; width += width < 9 ? 1 : 1021) {
		CLEANUP(buffer_clear) struct buffer file = {0};
		struct moment now = moment_at_noon();
		struct state back;
		uint32_t checksum = 0;

		ledger_clear(&state.ledger);
		assert_int_equal(ledger_init(&state.ledger, width, 1, &now), 0);
		state.ledger.flips = calloc((size_t)width, sizeof(uint16_t));
		for (int x = 0; x < width; x++) {
			state.ledger.shown->inks[x] = (uint8_t)(x * x / 7 % INK_COUNT);
			state.ledger.flips[x] = (uint16_t)(x * x / 250000);
		}
		assert_int_equal(state_encode(&state, &file, &checksum), 0);
		assert_int_equal(state_decode(file.data, file.length, &back, &checksum, NULL), 0);
		assert_true(frame_equal(back.ledger.shown, state.ledger.shown));
		assert_memory_equal(back.ledger.flips, state.ledger.flips,
				    (size_t)width * sizeof(uint16_t));
		state_clear(&back);
	}
}

static void test_records_of_a_later_release_are_passed_over(UNUSED void **unused)
{
	CLEANUP(buffer_clear) struct buffer file = {0};

	read_fixture(&file);
	file.length -= 4;
	buffer_append(&file, "\x63\0\0\0\3\0\0\0newSEAL", 15);
	reseal(&file);
	check_fixture(&file);
}

static void test_every_flipped_bit_and_every_cut_is_noticed(UNUSED void **unused)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	struct state decoded;
	uint32_t checksum = 0;

	read_fixture(&file);
	uint8_t *bytes = (uint8_t *)file.data;
	for (size_t bit = 0; bit < 8 * file.length; bit++) {
		assert_int_equal(state_decode(bytes, bit / 8, &decoded, &checksum, NULL), -EBADMSG);
		bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
		assert_int_equal(state_decode(bytes, file.length, &decoded, &checksum, NULL),
				 -EBADMSG);
		bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
	}
}

/* The mark of an idle boot has newer stamps than the layers in the file. */
static void test_a_mark_from_a_later_boot_ages_the_layers(UNUSED void **unused)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct moment now = moment_at_noon();
	struct mark mark = {.state_checksum = 7, .closed = true};

	read_fixture(&file);
	check_fixture(&file);
	moment_reboot(&now, 5 * HOUR);
	state_resume(&state, "second", true, &now);
	assert_int_equal(mark_encode(&state, mark, &bytes), 0);

	check_fixture(&file);
	assert_false(mark_apply(bytes.data, bytes.length, 8, &state, &mark));
	assert_true(mark_apply(bytes.data, bytes.length, 7, &state, &mark));
	moment_reboot(&now, HOUR);
	state_resume(&state, "third", true, &now);
	assert_int_equal(scene_next_change_in(&state.scene, &now), 18 * HOUR - 40 * SECOND);
	assert_true(state.ledger.doubted);
}

#define CASE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(test_a_clean_restart_goes_on_where_it_was),
		CASE(test_an_idle_run_leaves_the_file_alone),
		CASE(test_a_crash_at_rest_flashes_nothing_but_the_next_is_full),
		CASE(test_crashes_before_any_save_still_spend_their_tokens),
		CASE(test_a_power_cut_that_loses_the_mark_repeats_the_refresh),
		CASE(test_a_crash_forgives_only_layers_that_were_being_renewed),
		CASE(test_a_second_daemon_is_refused),
		CASE(test_a_directory_that_is_removed_is_made_again),
		CASE(test_an_unsaved_picture_is_not_painted_over_at_restart),
		CASE(test_another_panel_gets_the_layers_but_not_the_counts),
		CASE(test_a_trial_on_the_simulator_leaves_the_panels_counts),
		CASE(test_newer_and_damaged_files_are_set_aside),
		CASE(test_the_first_format_always_opens),
		CASE(test_pixels_and_flips_of_any_size_come_back),
		CASE(test_records_of_a_later_release_are_passed_over),
		CASE(test_every_flipped_bit_and_every_cut_is_noticed),
		CASE(test_a_mark_from_a_later_boot_ages_the_layers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
