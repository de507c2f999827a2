/* Drives a simulated panel by hand. A test's state is its model. */
#pragma once

#include "sim/model.h"
#include "support/unit.h"

#define HZ 2000000

/* With no palette in `facts`, its glass is black and white. */
static inline struct model *replace_model(void **state, struct panel_facts facts, const char *chip)
{
	facts.type = chip_type_find(chip);
	assert_non_null(facts.type);
	if (facts.palette.count == 0)
		facts.palette = palette_standard("");
	model_free(*state);
	return *state = model_new(&facts, (struct sim_logger){0});
}

/* "44 0001; 20; wait; reset; cs 3": commands with their data in hex, and steps of the host's. */
static inline void play(struct model *model, const char *script)
{
	CLEANUP(free) char *copy = strdup(script);
	char *rest;

	for (char *step = strtok_r(copy, ";", &rest); step; step = strtok_r(NULL, ";", &rest)) {
		step += strspn(step, " ");
		if (!*step)
			continue;
		if (strcmp(step, "reset") == 0) {
			model_set_reset(model, false);
			model_set_reset(model, true);
		} else if (strcmp(step, "wait") == 0) {
			model_advance(model, model_work_end_us(model));
		} else if (strncmp(step, "cs ", 3) == 0) {
			model_select(model, (unsigned)step[3] - '0');
		} else {
			model_command(model, (uint8_t)strtoul(step, &step, 16), HZ);
			for (step += *step == ' '; *step; step += 2)
				model_write(model,
					    &(uint8_t){(uint8_t)strtoul(
						    (char[]){step[0], step[1], 0}, NULL, 16)},
					    1, HZ);
		}
	}
}

static inline int tear_down(void **state)
{
	model_free(*state);
	return 0;
}

static inline struct sim_report report_of(const struct model *model)
{
	struct sim_report report;

	model_get_report(model, &report);
	return report;
}

static inline const char *row_letters(const struct model *model, int y, char ret[64])
{
	const struct frame *glass = model->glass;

	for (int x = 0; x < glass->width; x++)
		ret[x] = model->facts.palette.inks[glass->inks[frame_index(glass, x, y)]].letter;
	return ret;
}

#define assert_row(model, y, letters)                                                              \
	assert_string_equal(row_letters(model, y, (char[64]){0}), letters)
#define assert_no_breach(model) assert_string_equal((model)->report.last_breach, "")
#define assert_breach(model, kind, words)                                                          \
	do {                                                                                       \
		assert_contains((model)->report.last_breach, words);                               \
		assert_int_equal((model)->report.breach_kinds, 1U << (kind));                      \
	} while (0)

#define TEST(name) cmocka_unit_test_teardown(name, tear_down)
