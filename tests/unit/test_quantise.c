#include "quantise/quantise.h"
#include "support/unit.h"

#define RED 2
#define SIDE 32
#define AREA (SIDE * SIDE)
#define GRAY(level) (0xFF000000U | (level) * 0x010101U)

#define INKS(count, white, black, red)                                                             \
	{                                                                                          \
		count,                                                                             \
		{                                                                                  \
			{"white", '.', 0xFFFFFF, white}, {"black", '#', 0, black},                 \
			{                                                                          \
				"red", 'r', 0xFF0000, red                                          \
			}                                                                          \
		}                                                                                  \
	}

static const struct palette inks = INKS(3, 0xE6E6E0, 0x1E1E22, 0xB01C1C);

static struct canvas *flat(uint32_t pixel, enum hint hint)
{
	struct canvas *canvas = canvas_new(SIDE, SIDE, pixel);

	memset(canvas->hints, (int)hint, canvas_pixels(canvas));
	return canvas;
}

static int count(const struct canvas *canvas, const struct palette *palette, int dither,
		 unsigned ink)
{
	CLEANUP(frame_free) struct frame *frame = NULL;
	struct options options = options_default();
	int total = 0;

	options.dither = (enum dither)dither;
	assert_int_equal(quantise(canvas, palette, &options, &frame), 0);
	for (size_t i = 0; i < frame_pixels(frame); i++) {
		assert_in_range(frame->inks[i], 0, palette->count - 1);
		total += frame->inks[i] == ink;
	}
	return total;
}

static int count_flat(uint32_t pixel, enum hint hint, int dither, unsigned ink)
{
	CLEANUP(canvas_free) struct canvas *canvas = flat(pixel, hint);

	return count(canvas, &inks, dither, ink);
}

static void test_transparency_lies_over_white(UNUSED void **state)
{
	for (int dither = 0; dither < DITHER_COUNT; dither++) {
		assert_int_equal(count_flat(CANVAS_CLEAR, HINT_NONE, dither, INK_WHITE), AREA);
		assert_int_equal(count_flat(0x80000000, HINT_NONE, dither, INK_WHITE),
				 count_flat(GRAY(127), HINT_NONE, dither, INK_WHITE));
	}
}

static void test_the_inks_real_colours_are_solid(UNUSED void **state)
{
	for (int dither = 0; dither < DITHER_COUNT; dither++)
		for (int ink = 0; ink <= RED; ink++)
			assert_int_equal(count_flat(GRAY(0) | inks.inks[ink].real, HINT_NONE,
						    dither, (unsigned)ink),
					 AREA);
}

static void test_the_mix_follows_the_inks(UNUSED void **state)
{
	const struct palette vivid = INKS(3, 0xFFFFFF, 0x000000, 0xFF0000);
	const struct palette dull = INKS(3, 0xB0B0B0, 0x505050, 0x903030);
	CLEANUP(canvas_free) struct canvas *gray = flat(GRAY(128), HINT_NONE);
	CLEANUP(canvas_free) struct canvas *brick = flat(0xFFC07070, HINT_NONE);

	assert_true(count(gray, &vivid, DITHER_ORDERED, INK_WHITE) <
		    count(gray, &dull, DITHER_ORDERED, INK_WHITE));
	assert_true(count(brick, &vivid, DITHER_ORDERED, RED) <
		    count(brick, &dull, DITHER_ORDERED, RED));
}

static void test_crisp_is_never_dithered(UNUSED void **state)
{
	for (int dither = 0; dither < DITHER_COUNT; dither++) {
		assert_int_equal(count_flat(GRAY(100), HINT_CRISP, dither, INK_BLACK), AREA);
		assert_int_equal(count_flat(GRAY(160), HINT_CRISP, dither, INK_WHITE), AREA);
		assert_int_equal(count_flat(0xFFE06030, HINT_CRISP, dither, RED), AREA);
	}
}

static void test_a_stem_between_two_pixels_is_kept(UNUSED void **state)
{
	for (int dither = 0; dither < DITHER_COUNT; dither++) {
		CLEANUP(canvas_free) struct canvas *light = flat(CANVAS_WHITE, HINT_CRISP);
		CLEANUP(canvas_free) struct canvas *dark = flat(GRAY(0), HINT_CRISP);

		for (int i = 0; i < AREA; i += SIDE) {
			light->pixels[i + 8] = GRAY(0);
			light->pixels[i + 10] = GRAY(140);
			light->pixels[i + 11] = GRAY(150);
			for (int x = 8; x < 12; x++)
				dark->pixels[i + x] = light->pixels[i + x] ^ 0xFFFFFF;
		}
		assert_in_range(count(light, &inks, dither, INK_BLACK), 2 * SIDE, 3 * SIDE);
		assert_in_range(count(dark, &inks, dither, INK_WHITE), 2 * SIDE, 3 * SIDE);
	}
}

static void test_a_drawn_tone_is_kept_where_a_page_is_cleared(UNUSED void **state)
{
	assert_int_equal(count_flat(GRAY(232), HINT_NONE, DITHER_AUTO, INK_BLACK), 0);
	assert_int_equal(count_flat(GRAY(40), HINT_NONE, DITHER_AUTO, INK_WHITE), 0);
	assert_in_range(count_flat(GRAY(232), HINT_TONE, DITHER_AUTO, INK_BLACK), AREA / 20,
			AREA / 7);
	assert_in_range(count_flat(GRAY(40), HINT_TONE, DITHER_AUTO, INK_WHITE), AREA / 20,
			AREA / 7);
}

static void test_half_red_is_half_red(UNUSED void **state)
{
	assert_in_range(count_flat(0xFFFF7F7F, HINT_TONE, DITHER_AUTO, RED), AREA * 45 / 100,
			AREA * 55 / 100);
	assert_int_equal(count_flat(0xFFFF7F7F, HINT_TONE, DITHER_AUTO, INK_BLACK), 0);
}

static void test_every_pixel_of_any_size_gets_an_ink(UNUSED void **state)
{
	static const int sizes[][2] = {{1, 1},	{1, 40},   {40, 1},
				       {17, 9}, {257, 17}, {LIMIT_PANEL_SIDE, 9}};
	const struct palette two = INKS(2, 0xFFFFFF, 0x000000, 0);
	const struct palette all = palette_standard("rybgodl");
	uint32_t random = 1;

	for (size_t i = 0; i < ARRAY_SIZE(sizes) * 2; i++) {
		CLEANUP(canvas_free)
		struct canvas *canvas = canvas_new(sizes[i / 2][0], sizes[i / 2][1], 0);

		canvas->lossy = i % 2;
		for (size_t at = 0; at < canvas_pixels(canvas); at++) {
			random = random * 1664525 + 1013904223;
			canvas->pixels[at] = GRAY(0) | random >> 8;
			canvas->hints[at] = (uint8_t)(i % 2 ? random % 4 : HINT_NONE);
		}
		for (int dither = 0; dither < DITHER_COUNT; dither++) {
			count(canvas, &inks, dither, RED);
			count(canvas, &all, dither, RED);
			assert_int_equal(count(canvas, &two, dither, RED), 0);
		}
	}
}

/* A profile may give any colours: all alike, upside down, or black for white. */
static void test_absurd_inks_still_give_a_picture(UNUSED void **state)
{
	CLEANUP(canvas_free) struct canvas *canvas = flat(0, HINT_NONE);
	struct palette palette = palette_standard("rybgodl");
	uint32_t random = 1;

	for (unsigned round = 0; round < 24; round++) {
		for (int at = 0; at < AREA; at++) {
			random = random * 1664525 + 1013904223;
			canvas->pixels[at] = GRAY(0) | random >> 8;
			canvas->hints[at] = (uint8_t)(at / 256);
			palette.inks[(unsigned)at % palette.count].real =
				round < 3 ? round * 0x7F7F7F : random & 0xFFFFFF;
		}
		count(canvas, &palette, (int)round % DITHER_COUNT, RED);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_transparency_lies_over_white),
		cmocka_unit_test(test_the_inks_real_colours_are_solid),
		cmocka_unit_test(test_the_mix_follows_the_inks),
		cmocka_unit_test(test_crisp_is_never_dithered),
		cmocka_unit_test(test_a_stem_between_two_pixels_is_kept),
		cmocka_unit_test(test_a_drawn_tone_is_kept_where_a_page_is_cleared),
		cmocka_unit_test(test_absurd_inks_still_give_a_picture),
		cmocka_unit_test(test_half_red_is_half_red),
		cmocka_unit_test(test_every_pixel_of_any_size_gets_an_ink),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
