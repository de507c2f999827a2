#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/io.h"
#include "policy/agenda.h"
#include "policy/policy.h"
#include "store/format.h"
#include "store/store.h"
#include "support/moments.h"
#include "support/panel_kinds.h"
#include "support/unit.h"

static char directory[40];
static struct setup setup;
static struct agenda agenda;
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
	assert_int_equal(store_new(directory, &setup, &policy, &state, &store, &warnings, NULL), 0);
}

static int set_up(UNUSED void **unused)
{
	struct config config;

	snprintf(directory, sizeof(directory), "/tmp/epaperd-store-XXXXXX");
	assert_non_null(mkdtemp(directory));
	profile = profile_made_up("", "p");
	profile.width = 7;
	profile.height = 5;
	setup = (struct setup){&profile, .fingerprint = 1};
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
	agenda_clear(&agenda);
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
	struct moment now = state_now(&state);

	assert_int_equal(agenda_update(&agenda, &state.scene, &state.ledger, &policy, &now), 0);
	struct situation situation = {.work = agenda_work(&agenda, &state.ledger),
				      .temperature.celsius = 20,
				      .temperature.expires_us = USEC_NEVER,
				      .can_partial = true};

	return policy_decide(&policy, &state.ledger, &situation, &now);
}

static void begin(enum waveform_kind kind)
{
	struct decision decision = decide();
	struct moment now = state_now(&state);

	assert_int_equal(decision.action, ACTION_REFRESH);
	assert_int_equal(decision.whole.plan.waveform, kind);
	agenda_note_start(&agenda, &state.scene, &state.ledger, &policy, decision.whole.plan,
			  frame_share(agenda.whole), &now);
	store_refresh_begins(store, false);
}

static void show(int pixel, enum waveform_kind kind)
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
	show(0, WAVEFORM_FULL);
	show(1, WAVEFORM_PARTIAL);
	store_close(store);
	reopen();
	assert_false(store_found_crash(store));
	assert_int_equal(decide().action, ACTION_NONE);
	assert_int_equal(state.ledger.flips->inks[1], 1);
	show(2, WAVEFORM_PARTIAL);
	assert_int_equal(state.ledger.worst_flips, 2);
}

static void test_an_idle_run_leaves_the_file_alone(UNUSED void **unused)
{
	struct stat status = {0};

	show(0, WAVEFORM_FULL);
	store_close(store);
	CLEANUP(close) int fd = open(path("state"), O_RDONLY);
	reopen();
	store_flush(store);
	store_close(store);
	assert_int_equal(fd < 0 ? fd : fstat(fd, &status), 0);
	assert_int_equal(status.st_nlink, 1);
}

static void test_a_crash_at_rest_flashes_nothing_but_the_next_is_full(UNUSED void **unused)
{
	show(0, WAVEFORM_FULL);
	reopen();
	assert_true(store_found_crash(store));
	assert_int_equal(state.ledger.counters.full, 1);
	assert_int_equal(decide().action, ACTION_NONE);
	store_close(store);
	reopen();
	show(1, WAVEFORM_FULL);
}

static void test_crashes_before_any_save_still_spend_their_tokens(UNUSED void **unused)
{
	post(0, 0);
	for (int i = 0; i < 3; i++) {
		begin(WAVEFORM_FULL);
		reopen();
	}
	assert_int_equal(decide().whole.held, HOLD_RATE);
}

static off_t size_of(const char *name)
{
	struct stat status;

	assert_int_equal(stat(path(name), &status), 0);
	return status.st_size;
}

static void test_a_power_cut_may_end_the_journal_at_any_byte(UNUSED void **unused)
{
	CLEANUP(buffer_clear) struct buffer journal = {0};

	show(3, WAVEFORM_FULL);
	size_t rested = (size_t)size_of("journal");
	post(4, 0);
	begin(WAVEFORM_PARTIAL);
	size_t begun = (size_t)size_of("journal");
	struct moment now = state_now(&state);
	ledger_note_success(&state.ledger, &now);
	store_refresh_ended(store);
	assert_int_equal(io_read_file(path("journal"), MEBIBYTE, &journal), 0);

	for (size_t length = rested; length <= journal.length; length++) {
		bool at_rest = length == rested || length == journal.length;

		assert_int_equal(
			io_replace_file(path("journal"), journal.data, length, 0600, false), 0);
		reopen();
		assert_int_equal(state.scene.layers[0].frame->inks[length < begun ? 3 : 4],
				 INK_BLACK);
		assert_int_equal(decide().action, at_rest ? ACTION_NONE : ACTION_REFRESH);
		assert_int_equal(warnings.count, !at_rest && length != begun);
	}
}

static void age_files(uint64_t span_us)
{
	state.scene.layers[0].posted_us -= span_us;
	store_touch(store);
	store_flush(store);
}

static uint64_t time_left(void)
{
	struct moment now = state_now(&state);

	return scene_next_change_in(&state.scene, &now);
}

static void test_no_crash_renews_a_deadline(UNUSED void **unused)
{
	post(1, HOUR);
	post(2, HOUR);
	age_files(50 * MINUTE);
	reopen();
	reopen();
	assert_in_range(time_left(), 5 * MINUTE, 10 * MINUTE);
}

static void test_a_renewal_is_written_once_it_matters(UNUSED void **unused)
{
	post(1, HOUR);
	age_files(7 * MINUTE);
	off_t size = size_of("journal");
	post(1, HOUR);
	store_flush(store);
	assert_int_equal(size_of("journal"), size);

	age_files(8 * MINUTE);
	post(1, HOUR);
	store_flush(store);
	reopen();
	assert_in_range(time_left(), 55 * MINUTE, HOUR);
}

static void test_uptime_is_written_only_where_nothing_else_ages_a_layer(UNUSED void **unused)
{
	struct moment now = state_now(&state);

	post(1, DAY);
	store_flush(store);
	assert_int_equal(store_flush_in(store, &now), USEC_NEVER);
	state.timeline.settled = state.timeline.credited = false;
	assert_in_range(store_flush_in(store, &now), HOUR, HOUR + 10 * MINUTE);
	off_t size = size_of("journal");
	state.timeline.seen_us += HOUR;
	store_flush(store);
	assert_true(size_of("journal") > size);
	scene_clear(&state.scene);
	assert_int_equal(store_flush_in(store, &now), USEC_NEVER);
}

static void test_a_long_journal_becomes_a_snapshot(UNUSED void **unused)
{
	for (int i = 0; i < 2000; i++) {
		post(i % 35, 0);
		store_refresh_ended(store);
	}
	assert_true(size_of("journal") > 256 * 1024);
	post(9, 0);
	store_flush(store);
	assert_true(size_of("state") < 1024);
	reopen();
	assert_true(size_of("journal") < 1024);
	assert_int_equal(warnings.count, 0);
	assert_int_equal(state.scene.layers[0].frame->inks[9], INK_BLACK);
}

static void test_a_large_panel_gets_a_short_journal(UNUSED void **unused)
{
	profile.width = profile.height = LIMIT_PANEL_SIDE;
	reopen();
	for (int i = 0; i < 70; i++)
		store_refresh_ended(store);
	post(1, 0);
	store_flush(store);
	store_refresh_ended(store);
	assert_true(size_of("journal") < 1024);
}

static void test_a_new_setup_is_drawn_anew_with_or_without_a_job(UNUSED void **unused)
{
	show(0, WAVEFORM_FULL);
	store_close(store);
	setup.fingerprint++;
	reopen();
	assert_int_equal(decide().whole.held, HOLD_START);
	store_close(store);
	reopen();
	assert_int_equal(decide().action, ACTION_REFRESH);
	show(0, WAVEFORM_FULL);
}

static void test_a_turned_panel_keeps_its_glass_and_its_ghosts(UNUSED void **unused)
{
	show(0, WAVEFORM_FULL);
	show(1, WAVEFORM_PARTIAL);
	store_close(store);
	setup.mounting.rotate = 180;
	reopen();
	assert_int_equal(state.ledger.shown->inks[33], INK_BLACK);
	assert_int_equal(state.ledger.flips->inks[34], 1);
	assert_int_equal(decide().action, ACTION_REFRESH);
	assert_int_equal(agenda.work.whole.changed, 2);
}

static void test_inks_are_stored_by_name(UNUSED void **unused)
{
	struct moment now = state_now(&state);
	struct frame *frame = frame_new(3, 1);

	profile.palette = palette_standard("rybg");
	reopen();
	memcpy(frame->inks, (uint8_t[]){2, 3, 5}, 3);
	scene_post(&state.scene, &(struct post){0}, frame, &now, NULL);
	store_close(store);
	profile.palette = palette_standard("yg");
	reopen();
	assert_memory_equal(state.scene.layers[0].frame->inks, ((uint8_t[]){2, 2, 3}), 3);
}

static void test_a_second_daemon_is_refused(UNUSED void **unused)
{
	struct state other;
	struct store *second = NULL;
	struct error error;

	assert_int_equal(store_new(directory, &setup, &policy, &other, &second, NULL, &error),
			 -EBUSY);
	assert_contains(error.message, "--state-dir");
}

static void test_a_directory_that_is_removed_is_made_again(UNUSED void **unused)
{
	assert_int_equal(remove_directory(), 0);
	show(0, WAVEFORM_FULL);
	assert_null(store_problem(store));
	reopen();
	assert_int_equal(state.ledger.glass, GLASS_KNOWN);
}

static void test_an_unsaved_picture_is_not_painted_over_at_restart(UNUSED void **unused)
{
	struct rlimit limit;

	show(0, WAVEFORM_FULL);
	signal(SIGXFSZ, SIG_IGN);
	assert_int_equal(getrlimit(RLIMIT_FSIZE, &limit), 0);
	assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, limit.rlim_max}), 0);
	show(1, WAVEFORM_PARTIAL);
	store_close(store);
	assert_int_equal(setrlimit(RLIMIT_FSIZE, &limit), 0);
	assert_contains(store_problem(store), "free some space");
	reopen();
	assert_int_equal(decide().action, ACTION_NONE);
	show(0, WAVEFORM_FULL);
}

static void test_another_panel_gets_the_layers_but_not_the_counts(UNUSED void **unused)
{
	show(0, WAVEFORM_FULL);
	profile.width = 3;
	reopen();
	assert_contains(warnings.messages[0], "state.other-panel");
	reopen();
	assert_int_equal(warnings.count, 0);
	assert_int_equal(state.ledger.counters.full, 0);
	assert_int_equal(state.scene.count, 1);
	begin(WAVEFORM_FULL);
}

static void test_a_trial_on_the_simulator_leaves_the_panels_counts(UNUSED void **unused)
{
	show(0, WAVEFORM_FULL);
	setup.simulated = true;
	reopen();
	show(0, WAVEFORM_FULL);
	show(1, WAVEFORM_PARTIAL);
	setup.simulated = false;
	reopen();
	assert_contains(warnings.messages[0], "a simulated test");
	assert_int_equal(state.ledger.wear, 1);
	show(1, WAVEFORM_FULL);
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

	show(0, WAVEFORM_FULL);
	store_close(store);
	assert_int_equal(io_read_file(path("state"), MEBIBYTE, &file), 0);
	file.data[8]++;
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

static void read_seed(const char *file, struct buffer *out)
{
	const char *source = getenv("EPAPERD_SOURCE");
	char name[PATH_MAX];

	snprintf(name, sizeof(name), "%s/tests/fuzz/seeds/state/%s", source ? source : ".", file);
	assert_int_equal(io_read_file(name, MEBIBYTE, out), 0);
}

static void check_fixture(const struct buffer *file)
{
	struct piece piece;

	state_clear(&state);
	assert_int_equal(decode_snapshot(file->data, file->length, &state, &piece, NULL), 0);
	const struct layer *bell = scene_find(&state.scene, "Türklingel");
	assert_string_equal(state.model, "test");
	assert_int_equal(state.next_job, 5000000000);
	assert_int_equal(state.timeline.boot_wall_us, INT64_C(1704884400000000));
	assert_int_equal(state.ledger.glass, GLASS_KNOWN);
	assert_int_equal(state.ledger.shown->inks[34], INK_BLACK);
	assert_int_equal(state.ledger.flips->inks[34], UINT8_MAX);
	assert_true(state.ledger.pending.wishes.urgent &&
		    state.ledger.pending.wishes.refresh == WISH_FULL);
	assert_int_equal(state.ledger.buckets[BUDGET_PARTIAL].debt_us, 30 * SECOND);
	assert_int_equal(state.ledger.counters.faults, 5);
	assert_float_equal(state.ledger.charge_mas, 9.5, 0);
	assert_string_equal(state.ledger.usage.clients[0].name, "door.sh");
	assert_true(rect_equal(layer_region(bell), (struct rect){-1, 2, 3, 2}));
	assert_int_equal(bell->post.z, -4);
	assert_int_equal(bell->post.ttl_us, DAY);
	assert_int_equal(bell->post.owner.uid, 4000000000);
	assert_int_equal(bell->frame->inks[5], palette_find(&state.palette, "red"));
}

/* The fixtures are a promise to users. Never make one anew: add another. */
static void test_every_format_always_opens(UNUSED void **unused)
{
	static const char *const names[] = {"format-1", "format-2"};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		CLEANUP(buffer_clear) struct buffer file = {0};
		CLEANUP(buffer_clear) struct buffer again = {0};
		struct piece piece;

		read_seed(names[i], &file);
		check_fixture(&file);
		assert_int_equal(encode_snapshot(&state, &again, &piece), 0);
		check_fixture(&again);
	}
}

static struct frame *noise(int width, int height, unsigned levels, unsigned seed)
{
	struct frame *frame = frame_new(width, height);

	for (size_t i = 0; i < frame_pixels(frame); i++)
		frame->inks[i] = i % 97 < 60 ? (uint8_t)((i * i / 7 + i * seed) % levels) : 0;
	return frame;
}

/* Writes an entry from `copy` to the state, applies it to `copy`, and returns its length. */
static size_t carry_over(struct state *copy, struct state *before)
{
	CLEANUP(buffer_clear) struct buffer entry = {0};
	struct piece last = {0};
	struct piece piece;

	assert_int_equal(encode_entry(&state, before, &last, false, &entry, &piece), 0);
	assert_int_equal(decode_entry(entry.data, entry.length, copy, &last), 0);
	assert_true(frame_equal(copy->ledger.shown, state.ledger.shown));
	state_copy(before, &state);
	return entry.length;
}

static void test_pixels_and_flips_of_any_size_come_back(UNUSED void **unused)
{
	CLEANUP(state_clear) struct state copy = {0};
	CLEANUP(state_clear) struct state before = {0};

	for (int width = 1; width <= LIMIT_PANEL_SIDE; width += width < 10 ? 1 : 1019) {
		for (unsigned bits = 1; bits <= 8; bits++) {
			frame_free(state.ledger.shown);
			frame_free(state.ledger.flips);
			state.ledger.shown = noise(width, 3, 1U << (bits + 1) / 2, bits);
			state.ledger.flips = noise(width, 3, 1U << bits, bits);
			carry_over(&copy, &before);
			assert_true(frame_equal(copy.ledger.flips, state.ledger.flips));
		}
	}
}

static void test_a_save_costs_what_has_changed(UNUSED void **unused)
{
	CLEANUP(state_clear) struct state copy = {0};
	CLEANUP(state_clear) struct state before = {0};
	struct moment now = state_now(&state);
	struct frame *photo = noise(LIMIT_PANEL_SIDE, LIMIT_PANEL_SIDE, 6, 1);
	struct frame *retouched = frame_copy(photo);

	scene_post(&state.scene, &(struct post){"photo", .z = 0}, photo, &now, NULL);
	assert_in_range(carry_over(&copy, &before), MEBIBYTE, 2 * MEBIBYTE);
	scene_copy(&state.ledger.showing, &state.scene);
	assert_in_range(carry_over(&copy, &before), 0, 200);
	assert_ptr_equal(copy.ledger.showing.layers[0].frame, copy.scene.layers[0].frame);
	post(1, 0);
	assert_in_range(carry_over(&copy, &before), 0, 500);
	retouched->inks[3000000] ^= 1;
	scene_post(&state.scene, &(struct post){"photo", .z = 0}, retouched, &now, NULL);
	assert_in_range(carry_over(&copy, &before), 0, 300);
	assert_true(frame_equal(copy.scene.layers[0].frame, retouched));
}

static void test_records_of_a_later_release_are_passed_over(UNUSED void **unused)
{
	CLEANUP(buffer_clear) struct buffer file = {0};

	read_seed("format-1", &file);
	file.length -= 4;
	buffer_append(&file, "\x63\0\0\0\3\0\0\0newSEAL", 15);
	reseal(&file);
	check_fixture(&file);
}

static void test_every_flipped_bit_and_every_cut_is_noticed(UNUSED void **unused)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	struct state decoded;
	struct piece piece;

	read_seed("format-1", &file);
	uint8_t *bytes = (uint8_t *)file.data;
	for (size_t bit = 0; bit < 8 * file.length; bit++) {
		assert_int_equal(decode_snapshot(bytes, bit / 8, &decoded, &piece, NULL), -EBADMSG);
		bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
		assert_int_equal(decode_snapshot(bytes, file.length, &decoded, &piece, NULL),
				 -EBADMSG);
		bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
	}
}

/* The journal of an idle boot has newer stamps than the layers in the snapshot. */
static void test_an_entry_from_a_later_boot_ages_the_layers(UNUSED void **unused)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	CLEANUP(state_clear) struct state before = {0};
	struct moment now = moment_at_noon();
	struct piece last = {.checksum = 7};
	struct piece piece;

	read_seed("format-2", &file);
	check_fixture(&file);
	state_copy(&before, &state);
	moment_reboot(&now, 5 * HOUR);
	state_resume(&state, "second", true, &now);
	assert_int_equal(encode_entry(&state, &before, &last, true, &bytes, &piece), 0);

	check_fixture(&file);
	assert_int_equal(decode_entry(bytes.data, bytes.length, &state, &piece), -ESTALE);
	assert_int_equal(decode_entry(bytes.data, bytes.length, &state, &last), 0);
	moment_reboot(&now, HOUR);
	state_resume(&state, "third", true, &now);
	assert_int_equal(scene_next_change_in(&state.scene, &now), 18 * HOUR - 40 * SECOND);
	assert_true(state.ledger.next_must_be_full);
}

#define CASE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(test_a_clean_restart_goes_on_where_it_was),
		CASE(test_an_idle_run_leaves_the_file_alone),
		CASE(test_a_crash_at_rest_flashes_nothing_but_the_next_is_full),
		CASE(test_crashes_before_any_save_still_spend_their_tokens),
		CASE(test_a_power_cut_may_end_the_journal_at_any_byte),
		CASE(test_no_crash_renews_a_deadline),
		CASE(test_a_renewal_is_written_once_it_matters),
		CASE(test_uptime_is_written_only_where_nothing_else_ages_a_layer),
		CASE(test_a_long_journal_becomes_a_snapshot),
		CASE(test_a_large_panel_gets_a_short_journal),
		CASE(test_a_new_setup_is_drawn_anew_with_or_without_a_job),
		CASE(test_a_turned_panel_keeps_its_glass_and_its_ghosts),
		CASE(test_inks_are_stored_by_name),
		CASE(test_a_second_daemon_is_refused),
		CASE(test_a_directory_that_is_removed_is_made_again),
		CASE(test_an_unsaved_picture_is_not_painted_over_at_restart),
		CASE(test_another_panel_gets_the_layers_but_not_the_counts),
		CASE(test_a_trial_on_the_simulator_leaves_the_panels_counts),
		CASE(test_newer_and_damaged_files_are_set_aside),
		CASE(test_every_format_always_opens),
		CASE(test_pixels_and_flips_of_any_size_come_back),
		CASE(test_a_save_costs_what_has_changed),
		CASE(test_records_of_a_later_release_are_passed_over),
		CASE(test_every_flipped_bit_and_every_cut_is_noticed),
		CASE(test_an_entry_from_a_later_boot_ages_the_layers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
