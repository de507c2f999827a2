#include "picture/frame_png.h"
#include "support/unit.h"

static void put(struct palette *palette, const char *name, int index)
{
	struct ink ink;

	assert_true(ink_standard(name, &ink));
	assert_int_equal(palette_put(palette, &ink), index);
}

static void inks_keep_their_order_however_they_are_given(void **state UNUSED)
{
	struct palette palette = palette_standard("");
	const struct ink brown = {"brown", 'w', 0x804000, 0x503010};

	put(&palette, "light-grey", 2);
	assert_int_equal(palette_put(&palette, &brown), 2);
	put(&palette, "blue", 2);
	put(&palette, "Red", 2);
	put(&palette, "dark_grey", 5);
	put(&palette, "blue", 3);
	assert_int_equal(palette.count, 7);
	assert_int_equal(palette_find(&palette, "brown"), 4);
	assert_int_equal(palette_count_without_greys(&palette), 5);
}

static void a_seventeenth_ink_is_refused(void **state UNUSED)
{
	struct palette palette = palette_standard("");

	for (int i = 2; i <= PALETTE_MAX; i++) {
		const struct ink ink = {{(char)('a' + i)}, (char)('A' + i), (uint32_t)i, 0};
		assert_int_equal(palette_put(&palette, &ink), i < PALETTE_MAX ? i : -ENOSPC);
	}
}

static void the_accent_is_red_or_the_only_colour_or_black(void **state UNUSED)
{
	static const char *const cases[][2] = {{"ybgr", "red"}, {"y", "yellow"}, {"dl", "black"}};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct palette palette = palette_standard(cases[i][0]);
		assert_string_equal(palette.inks[palette_accent(&palette)].name, cases[i][1]);
	}
}

static void a_frame_moves_to_other_inks_and_stays_visible(void **state UNUSED)
{
	const struct palette from = palette_standard("rybdl");
	const struct palette to = palette_standard("b");
	CLEANUP(frame_free) struct frame *frame = frame_new(7, 1);

	memcpy(frame->inks, (uint8_t[]){0, 1, 2, 3, 4, 5, 6}, 7);
	frame_translate(frame, &from, &to);
	assert_memory_equal(frame->inks, ((uint8_t[]){0, 1, 2, 2, 2, 1, 0}), 7);
}

static void every_ink_survives_a_png(void **state UNUSED)
{
	const struct palette palette = palette_standard("rybgodl");
	CLEANUP(frame_free) struct frame *frame = frame_new(3, 3);
	CLEANUP(frame_free) struct frame *back = NULL;
	CLEANUP(buffer_clear) struct buffer png = {0};

	for (uint8_t i = 0; i < 9; i++)
		frame->inks[i] = i;
	assert_int_equal(frame_to_png(frame, &palette, &png), 0);
	assert_int_equal(frame_from_png(png.data, png.length, &palette, &back), 0);
	assert_true(frame_equal(frame, back));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(inks_keep_their_order_however_they_are_given),
		cmocka_unit_test(a_seventeenth_ink_is_refused),
		cmocka_unit_test(the_accent_is_red_or_the_only_colour_or_black),
		cmocka_unit_test(a_frame_moves_to_other_inks_and_stays_visible),
		cmocka_unit_test(every_ink_survives_a_png),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
