#include <stdio.h>

#include "scene/badge.h"
#include "scene/compose.h"
#include "scene/diff.h"
#include "scene/pages.h"
#include "support/moments.h"
#include "support/unit.h"

enum { RED = INK_BLACK + 1 };

static struct scene scene;
static struct scene_changes changes;
static struct moment now;

static int set_up(UNUSED void **state)
{
	scene = (struct scene){.width = 4, .height = 2, .mark_ink = RED};
	now = moment_at_noon();
	return 0;
}

static int tear_down(UNUSED void **state)
{
	scene_clear(&scene);
	return 0;
}

static int post(struct post what, int width, int height, unsigned ink)
{
	struct frame *frame = frame_new(width, height);

	memset(frame->inks, (int)ink, frame_pixels(frame));
	return scene_post(&scene, &what, frame, &now, NULL);
}

static void expect(const char *pixels)
{
	CLEANUP(frame_free) struct frame *frame = scene_compose(&scene);
	char got[64] = "";

	for (size_t i = 0; i < frame_pixels(frame); i++)
		got[i] = ".#r"[frame->inks[i]];
	assert_string_equal(got, pixels);
}

static void test_layers_stack_by_z_then_by_first_post(UNUSED void **state)
{
	post((struct post){"top", .x = 3, .z = 1}, 1, 1, INK_WHITE);
	post((struct post){"a", .x = 0}, 4, 2, INK_BLACK);
	post((struct post){"b", .x = 2}, 2, 2, RED);
	expect("##r.##rr");
	post((struct post){"a", .x = 1}, 3, 2, INK_BLACK);
	expect(".#r..#rr");
	assert_true(scene_remove(&scene, "b"));
	assert_false(scene_remove(&scene, "b"));
	expect(".##..###");
}

static void test_layers_are_clipped_to_the_panel(UNUSED void **state)
{
	post((struct post){"a", .x = -5, .y = -5}, 6, 6, RED);
	post((struct post){"b", .x = 3, .y = 1}, 9, 9, INK_BLACK);
	post((struct post){"c", .x = 100}, 9, 9, INK_BLACK);
	expect("r......#");
}

static void test_a_repeated_post_is_not_worth_storing(UNUSED void **state)
{
	assert_int_equal(post((struct post){.ttl_us = HOUR}, 4, 2, INK_BLACK), 1);
	moment_pass(&now, MINUTE);
	assert_int_equal(
		post((struct post){"main", .ttl_us = HOUR, .owner.pid = 7}, 4, 2, INK_BLACK), 0);
	assert_int_equal(scene_next_change_in(&scene, &now), HOUR);
	assert_int_equal(scene_find(&scene, "")->post.owner.pid, 7);
	assert_int_equal(post((struct post){.ttl_us = DAY}, 4, 2, INK_BLACK), 1);
	assert_int_equal(post((struct post){.ttl_us = DAY}, 2, 4, INK_BLACK), 1);
}

static void test_the_limit_spares_known_layers(UNUSED void **state)
{
	struct post what = {0};
	struct error error;

	for (int i = 0; i < LIMIT_LAYERS; i++) {
		snprintf(what.name, sizeof(what.name), "%d", i);
		assert_int_equal(post(what, 1, 1, INK_BLACK), 1);
	}
	assert_int_equal(post(what, 1, 1, RED), 1);
	assert_int_equal(post((struct post){0}, 1, 1, RED), -E2BIG);
	assert_int_equal(scene_check_room(&scene, "more", &error), -E2BIG);
	assert_contains(error.message, "32 layers");
}

static void test_expiry_restores_what_lay_below(UNUSED void **state)
{
	post((struct post){0}, 4, 2, INK_BLACK);
	post((struct post){"bell", .ttl_us = MINUTE}, 1, 1, RED);
	post((struct post){"door", .x = 1, .ttl_us = MINUTE}, 1, 1, RED);
	moment_pass(&now, MINUTE - 1);
	assert_false(scene_advance(&scene, &now, &changes));
	moment_pass(&now, 1);
	assert_true(scene_advance(&scene, &now, &changes));
	assert_int_equal(changes.expired_count, 2);
	assert_string_equal(changes.expired[1], "door");
	expect("########");
	assert_int_equal(scene_next_change_in(&scene, &now), USEC_NEVER);
}

static void test_the_stale_mark_has_the_time_by_the_clock_as_set_since(UNUSED void **state)
{
	CLEANUP(frame_free) struct frame *expected = frame_new(120, 40);

	scene.width = 120;
	scene.height = 40;
	now.utc_offset_s = 3600;
	post((struct post){.stale_after_us = HOUR}, 120, 40, INK_WHITE);
	now.wall_us += (int64_t)(3 * DAY);
	badge_draw(expected, (struct rect){0, 0, 120, 40}, NULL, 0, now.wall_us / 1000000 + 3600,
		   (struct badge_style){.ink = RED});
	moment_pass(&now, HOUR);
	assert_true(scene_advance(&scene, &now, &changes));
	assert_string_equal(changes.stale[0], "main");
	assert_false(scene_advance(&scene, &now, &changes));
	assert_int_equal(scene_next_change_in(&scene, &now), USEC_NEVER);

	CLEANUP(frame_free) struct frame *marked = scene_compose(&scene);
	assert_true(frame_equal(marked, expected));
	assert_int_equal(post((struct post){.stale_after_us = HOUR}, 120, 40, INK_WHITE), 1);
	assert_false(scene_find(&scene, "main")->stale);
}

static void test_the_stale_mark_shows_in_any_region_and_stays_inside(UNUSED void **state)
{
	for (int width = 1; width < 110; width++) {
		for (int height = 1; height < 26; height++) {
			CLEANUP(frame_free) struct frame *frame = frame_new(112, 28);
			size_t inside = 0;

			badge_draw(frame, (struct rect){1, 1, width, height}, NULL, 0, 1704888000,
				   (struct badge_style){.ink = INK_BLACK});
			for (int y = 1; y <= height; y++) {
				uint8_t *row = frame->inks + frame_index(frame, 1, y);
				inside += memchr(row, INK_BLACK, (size_t)width) != NULL;
				memset(row, INK_WHITE, (size_t)width);
			}
			assert_null(memchr(frame->inks, INK_BLACK, frame_pixels(frame)));
			assert_true(inside > 0 || width < 3);
		}
	}
}

static void test_the_stale_mark_dodges_the_layers_above(UNUSED void **state)
{
	CLEANUP(frame_free) struct frame *expected = frame_new(120, 40);

	scene.width = 120;
	scene.height = 40;
	post((struct post){.stale_after_us = HOUR}, 120, 40, INK_WHITE);
	post((struct post){"footer", .y = 25}, 120, 15, INK_WHITE);
	badge_draw(expected, (struct rect){0, 0, 120, 25}, NULL, 0, now.wall_us / 1000000,
		   (struct badge_style){.ink = RED});
	moment_pass(&now, HOUR);
	scene_advance(&scene, &now, &changes);

	CLEANUP(frame_free) struct frame *marked = scene_compose(&scene);
	assert_true(frame_equal(marked, expected));
}

static void test_the_diff_tells_any_two_inks_apart(UNUSED void **state)
{
	CLEANUP(frame_free) struct frame *a = frame_new(11, 3);
	CLEANUP(frame_free) struct frame *b = frame_new(9, 2);

	for (uint8_t old = 0; old < PALETTE_MAX; old++) {
		for (uint8_t new = 0; new < PALETTE_MAX; new ++) {
			a->inks[12] = a->inks[31] = old;
			b->inks[0] = b->inks[17] = new;
			assert_int_equal(frame_count_changes(a, b, 1, 1), old == new ? 0 : 2);
		}
		assert_int_equal(frame_inks_needed(a), MAX(old + 1, 2));
	}
}

static void test_a_new_layer_is_stacked_by_its_arrival(UNUSED void **state)
{
	post((struct post){"late", .x = 1, .arrival = 2}, 2, 2, RED);
	post((struct post){"early", .arrival = 1}, 2, 2, INK_BLACK);
	post((struct post){"early", .arrival = 3}, 3, 2, INK_BLACK);
	expect("#rr.#rr.");
}

static void test_a_preview_shares_the_layers_and_changes_none(UNUSED void **state)
{
	CLEANUP(frame_free) struct frame *preview = NULL;
	struct scene copy = {0};

	post((struct post){"a", .page = "one"}, 4, 2, INK_BLACK);
	scene_copy(&copy, &scene);
	assert_ptr_equal(copy.layers[0].frame, scene.layers[0].frame);
	scene_clear(&copy);
	assert_int_equal(scene_preview(&scene, &(struct post){"b", .page = "two"}, frame_new(1, 1),
				       &now, &preview, NULL, NULL),
			 0);
	assert_null(memchr(preview->inks, INK_BLACK, frame_pixels(preview)));
	expect("########");
}

static void test_a_layer_may_be_hidden_by_several_together(UNUSED void **state)
{
	struct warnings warnings = {0};

	post((struct post){"low", .x = 1}, 3, 2, RED);
	post((struct post){"left", .x = 0}, 2, 2, INK_BLACK);
	post((struct post){"upper right", .x = 2}, 2, 1, INK_BLACK);
	post((struct post){"lower right", .x = 3, .y = 1}, 1, 1, INK_BLACK);
	assert_false(scene_warn_if_hidden(&scene, "low", &warnings));
	post((struct post){"lower right", .x = 2, .y = 1}, 2, 1, INK_BLACK);
	assert_true(scene_warn_if_hidden(&scene, "low", &warnings));
	assert_contains(warnings.messages[0], "under layer \"lower right\"");
}

static void test_pages_follow_each_other_and_end_with_their_layers(UNUSED void **state)
{
	post((struct post){"a", .page = "a"}, 1, 1, INK_BLACK);
	post((struct post){"b", .page = "b"}, 2, 1, INK_BLACK);
	post((struct post){"c", .page = "c"}, 3, 1, INK_BLACK);
	post((struct post){"a2", .y = 1, .page = "a"}, 1, 1, INK_BLACK);
	post((struct post){"always", .x = 3}, 1, 2, RED);
	expect("#..r#..r");
	pages_turn_to(&scene, pages_find(&scene, "Next"), (struct wishes){0}, &now);
	expect("##.r...r");
	assert_true(scene_remove_page(&scene, "b"));
	expect("###r...r");
	assert_string_equal(pages_find(&scene, ""), "a");
	post((struct post){"a", .page = "a", .wishes.urgent = true}, 1, 1, RED);
	expect("r..r#..r");
	scene_remove_page(&scene, "a");
	assert_int_equal(pages_turn_in(&scene, MINUTE, &now), USEC_NEVER);
	scene_remove(&scene, "c");
	assert_null(pages_find(&scene, ""));
	assert_string_equal(scene.page, "");
}

#define CASE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(test_layers_stack_by_z_then_by_first_post),
		CASE(test_layers_are_clipped_to_the_panel),
		CASE(test_a_repeated_post_is_not_worth_storing),
		CASE(test_the_limit_spares_known_layers),
		CASE(test_expiry_restores_what_lay_below),
		CASE(test_the_stale_mark_has_the_time_by_the_clock_as_set_since),
		CASE(test_the_stale_mark_shows_in_any_region_and_stays_inside),
		CASE(test_the_stale_mark_dodges_the_layers_above),
		CASE(test_the_diff_tells_any_two_inks_apart),
		CASE(test_a_new_layer_is_stacked_by_its_arrival),
		CASE(test_a_preview_shares_the_layers_and_changes_none),
		CASE(test_a_layer_may_be_hidden_by_several_together),
		CASE(test_pages_follow_each_other_and_end_with_their_layers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
