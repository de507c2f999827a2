/* Replays the wire traces of Waveshare's drivers, which are known to work on real glass. */
#include <stdio.h>

#include "base/io.h"
#include "panel/catalog.h"
#include "picture/frame_png.h"
#include "sim/model.h"
#include "support/unit.h"

#define HZ 4000000
#define SKIPPED 77

enum {
	BUSY = 1 << BREACH_BUSY,
	DATA = 1 << BREACH_DATA,
	UNKNOWN = 1 << BREACH_COMMAND,
	HIGH_VOLTAGE = 1 << BREACH_HIGH_VOLTAGE,
};

struct trace {
	const char *name, *profile;
	bool has_partial;
	unsigned breach_kinds; /* the driver's bad habits */
	/* Its partial path counts on registers outliving a reset: replay it without that reset. */
	bool keeps_registers;
	int columns_off;
};

static struct trace traces[] = {
	/* 0xFF while busy, and 0x22=C4 before deep sleep. */
	{"epd1in54", "waveshare-1in54-v1", true, BUSY | HIGH_VOLTAGE, false, 0},
	/* 0x4E and 0x4F while busy, and six bytes too many for 0x32. */
	{"epd1in54_V2", "waveshare-1in54-v2", true, BUSY | DATA, true, 0},
	{"epd1in54b_V2", "seengreat-1in54-bwr", false, 0, false, 0},
	/* As epd1in54, with sixteen-bit Y addresses besides. */
	{"epd2in13", "waveshare-2in13-v1", true, BUSY | DATA | HIGH_VOLTAGE, false, 0},
	/* 0x22=0C before deep sleep. */
	{"epd2in13_V2", "waveshare-2in13-v2", true, HIGH_VOLTAGE, true, 1},
	/* These two send right after a reset. */
	{"epd2in13_V3", "waveshare-2in13-v3", true, BUSY, false, 0},
	{"epd2in13_V4", "waveshare-2in13-v4", true, BUSY, false, 0},
	{"epd2in13b_V4", "waveshare-2in13b-v4", false, 0, false, 0},
	{"epd2in66b", "waveshare-2in66b", false, 0, false, 0},
	{"epd2in7_V2", "waveshare-2in7-v2", true, 0, false, 0},
	{"epd2in9_V2", "waveshare-2in9-v2", true, 0, false, 0},
	/* 0x71, another family's status read, before each wait. */
	{"epd2in9b_V4", "waveshare-2in9b-v4", false, BUSY | UNKNOWN, false, 0},
	{"epd4in2_V2", "waveshare-4in2-v2", true, 0, false, 0},
};

static const char *source_path(char out[PATH_MAX], const char *folder, const char *name,
			       const char *ending)
{
	snprintf(out, PATH_MAX, "%s/%s/%s%s", getenv("EPAPERD_SOURCE") ?: ".", folder, name,
		 ending);
	return out;
}

static void read_shared(const char *name, const char *ending, struct buffer *out)
{
	char path[PATH_MAX];

	assert_int_equal(
		io_read_file(source_path(path, "../shared/traces", name, ending), 1 << 20, out), 0);
}

/* `columns_off` moves the picture to the left. */
static void check_glass(const struct model *model, const struct trace *trace, const char *ending)
{
	const struct palette palette = palette_standard("r");
	CLEANUP(buffer_clear) struct buffer png = {0};
	CLEANUP(frame_free) struct frame *wanted = NULL;
	const struct frame *glass = model->glass;

	read_shared(trace->name, ending, &png);
	assert_int_equal(frame_from_png(png.data, png.length, &palette, &wanted), 0);
	assert_int_equal(glass->width, wanted->width);
	assert_int_equal(glass->height, wanted->height);
	for (int y = 0; y < glass->height; y++)
		for (int x = 0; x < glass->width - trace->columns_off; x++)
			if (glass->inks[frame_index(glass, x, y)] !=
			    wanted->inks[frame_index(wanted, x + trace->columns_off, y)])
				fail_msg("%s%s differs at %d,%d", trace->name, ending, x, y);
}

static uint8_t hex_byte(const char *text)
{
	return (uint8_t)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16);
}

static void play_line(struct model *model, const char *line)
{
	const char *argument = strchrnul(line, ' ');
	unsigned long number = strtoul(argument, NULL, 10);

	if (strncmp(line, "cmd ", 4) == 0) {
		model_command(model, hex_byte(line + 4), HZ);
		for (const char *at = line + 6 + (line[6] == ' '); *at; at += 2)
			model_write(model, &(uint8_t){hex_byte(at)}, 1, HZ);
	} else if (strncmp(line, "reset ", 6) == 0) {
		model_set_reset(model, number);
	} else if (strncmp(line, "power ", 6) == 0) {
		model_set_power(model, number);
	} else if (strncmp(line, "delay ", 6) == 0) {
		model_advance(model, model->now_us + number * USEC_PER_MSEC);
	} else {
		assert_string_equal(line, "wait");
		model_advance(model, model_work_end_us(model));
		assert_false(model_busy(model));
	}
}

static void test_replay(void **state)
{
	const struct trace *trace = *state;
	CLEANUP(buffer_clear) struct buffer text = {0};
	CLEANUP(model_free) struct model *model = NULL;
	struct panel_facts facts;
	struct sim_report report;
	struct profile profile;
	char path[PATH_MAX], *rest;
	bool skips_reset = false;

	assert_int_equal(profile_load(source_path(path, "conf/panels", trace->profile, ".conf"),
				      &profile, NULL),
			 0);
	assert_int_equal(facts_from_profile(&profile, -1, &facts, NULL), 0);
	model = model_new(&facts, (struct sim_logger){0});
	read_shared(trace->name, ".trace", &text);

	for (char *line = strtok_r(text.data, "\n", &rest); line;
	     line = strtok_r(NULL, "\n", &rest)) {
		if (strcmp(line, "# partial") == 0)
			check_glass(model, trace, ".png");
		if (line[0] == '#')
			skips_reset = trace->keeps_registers && strcmp(line, "# partial") == 0;
		else if (!skips_reset || strncmp(line, "reset ", 6) != 0)
			play_line(model, line);
	}
	check_glass(model, trace, trace->has_partial ? ".partial.png" : ".png");
	model_get_report(model, &report);
	assert_int_equal(report.full_refreshes, 1);
	assert_int_equal(report.partial_refreshes, trace->has_partial);
	assert_true(report.asleep);
	if (report.breach_kinds != trace->breach_kinds)
		fail_msg("breaches %#x, not %#x; the last: %s", report.breach_kinds,
			 trace->breach_kinds, report.last_breach);
}

int main(void)
{
	struct CMUnitTest tests[ARRAY_SIZE(traces)];
	char path[PATH_MAX];

	if (access(source_path(path, "../shared", "traces", ""), F_OK) < 0) {
		puts("skipped: ../shared/traces, with the vendor's wire traces, is absent");
		return SKIPPED;
	}
	for (size_t i = 0; i < ARRAY_SIZE(traces); i++)
		tests[i] = (struct CMUnitTest){traces[i].name, test_replay, NULL, NULL, &traces[i]};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
