/* Replays the wire traces of Waveshare's and Pimoroni's drivers, which are known to work on real
 * glass, on the glass that each profile describes. An argument picks them by a pattern. */
#include <fnmatch.h>
#include <stdio.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/io.h"
#include "panel/catalog.h"
#include "picture/frame_png.h"
#include "sim/model.h"
#include "support/unit.h"

#define SKIPPED 77
#define TRACES_MAX 400
#define NAME_SIZE 64
#define ANY_MODE "?(.*)"

enum {
	BUSY = 1 << BREACH_BUSY,
	RAM = 1 << BREACH_RAM,
	WAVEFORM = 1 << BREACH_WAVEFORM,
	DATA = 1 << BREACH_DATA,
	UNKNOWN = 1 << BREACH_COMMAND,
	HIGH_VOLTAGE = 1 << BREACH_HIGH_VOLTAGE,
};

/* All the rows whose pattern fits a trace's name apply to it. */
static const struct habit {
	const char *pattern;
	unsigned breach_kinds;
	/* A line that spoils the picture, and what is played in its place. */
	const char *wrong, *right;
	/* Its partial path counts on registers outliving a reset, and is played without that. */
	bool keeps_registers;
	bool stays_awake;
	bool spoils_partials; /* their pictures are not compared */
	int columns_off;      /* the picture lies this far to the left */
} habits[] = {
	/* 0xFF while busy, and 0x22=C4 before deep sleep. */
	{"epd@(1in54|2in13|2in9)" ANY_MODE, .breach_kinds = BUSY | HIGH_VOLTAGE},
	/* Sixteen-bit Y addresses. */
	{"epd2in13" ANY_MODE, .breach_kinds = DATA},
	/* 0x4E and 0x4F while busy. */
	{"epd1in54_V2" ANY_MODE, .breach_kinds = BUSY},
	/* Six bytes too many for 0x32. */
	{"epd@(1in54_V2*|2in7_V2.grey|2in66.partial)", .breach_kinds = DATA},
	/* 0x22=0C or 1C before deep sleep. */
	{"epd@(2in13_V2|2in9b_V4).partial", .breach_kinds = HIGH_VOLTAGE},
	/* Commands right after a reset. */
	{"epd2in13_V[34].partial", .breach_kinds = BUSY},
	/* The data of 0x18 as a command. */
	{"epd2in13_V4.fast", .breach_kinds = DATA | UNKNOWN},
	/* 0x71, the other family's status read, before each wait. */
	{"epd2in9b_V4*", .breach_kinds = BUSY | UNKNOWN},
	/* 0x00 for 0x01; and 0x2F, to see whether it is of the other family. */
	{"epd@(2in7b_V2|4in2b_V2*-uc)", .breach_kinds = UNKNOWN},
	/* Deep sleep with no wait for the power to go off... */
	{"epd@(2in13d|2in7|2in7b|2in9d|4in01f|13in3E)" ANY_MODE,
	 .breach_kinds = BUSY | HIGH_VOLTAGE},
	/* ...which here is off already. */
	{"epd@(1in64|2in36|3in0|4in37|7in3)g", .breach_kinds = BUSY},
	/* 20000 bytes for a plane of 15000. */
	{"epd4in2", .breach_kinds = RAM},
	/* Two bytes for 0x01, one for 0x4F, and a frame for 0x00. */
	{"epd@(4in26.partial|7in5b_HD|10in85.partial)", .breach_kinds = DATA},
	/* The second chip is told 672 columns, and is sent 680. That frame takes its OTP waveform
	   away. */
	{"epd10in85.partial", .breach_kinds = RAM | WAVEFORM},
	{"inky_@(ac073*|e*|ssd*|uc*)", .stays_awake = true},

	{"epd@(1in54_V2|2in13_V2|5in0).partial", .keeps_registers = true},
	{"epd2in13_V2*", .columns_off = 1},
	/* The Y counter starts at the wrong end of the window. */
	{"epd2in66" ANY_MODE, .wrong = "cmd 4f 2701", .right = "cmd 4f 0000"},
	{"epd@(3in97|4in26)" ANY_MODE, .wrong = "cmd 4f 0000", .right = "cmd 4f df01"},
	{"epd5in0*", .wrong = "cmd 4f 0000", .right = "cmd 4f 2702"},
	{"epd7in5_HD", .wrong = "cmd 4f 0000", .right = "cmd 4f af02"},
	/* It leaves out 0x21, whose choice of sources is not modelled, and starts a byte later. */
	{"epd2in9_V2.grey", .wrong = "cmd 44 0110", .right = "cmd 44 000f"},
	{"epd2in9_V2.grey", .wrong = "cmd 4e 01", .right = "cmd 4e 00"},
	/* The second plane starts where the first ended, in a window larger than the glass. */
	{"epd7in5b_HD", .wrong = "cmd 45 af020000", .right = "cmd 45 af02a000"},
	/* A negative, a window that runs the wrong way, and old frames that are not on the glass.
	 */
	{"epd@(2in9d|3in97|5in0|10in85).partial", .spoils_partials = true},
};

struct replay {
	char name[NAME_SIZE]; /* such as epd4in2.grey */
	char module[NAME_SIZE];
	struct habit habit; /* the sum of its rows */
	struct model *model;
	unsigned partials; /* phases so far */
	char phase[NAME_SIZE];
};

static char home[] = "/tmp/epaperd-traces-XXXXXX";

static const char *traces_path(char out[PATH_MAX], const char *name)
{
	snprintf(out, PATH_MAX, "%s/../shared/traces/%s", getenv("EPAPERD_SOURCE") ?: ".", name);
	return out;
}

static const char *file_path(char out[PATH_MAX], const char *name, const char *ending)
{
	char file[3 * NAME_SIZE];

	snprintf(file, sizeof(file), "%s/%.63s%.63s", name[0] == 'i' ? "inky" : "waveshare", name,
		 ending);
	return traces_path(out, file);
}

static bool has_file(const char *name, const char *ending)
{
	return access(file_path((char[PATH_MAX]){0}, name, ending), F_OK) == 0;
}

/* With no `ending`, it is white. */
static void check_glass(const struct replay *replay, const char *ending)
{
	const struct frame *glass = replay->model->glass;
	CLEANUP(buffer_clear) struct buffer png = {0};
	CLEANUP(frame_free) struct frame *wanted = NULL;
	int off = replay->habit.columns_off;
	char path[PATH_MAX];

	if (ending) {
		assert_int_equal(
			io_read_file(file_path(path, replay->module, ending), 1 << 24, &png), 0);
		assert_int_equal(frame_from_png(png.data, png.length, &replay->model->facts.palette,
						&wanted),
				 0);
	} else {
		wanted = frame_new(glass->width, glass->height);
	}
	assert_int_equal(glass->width, wanted->width);
	assert_int_equal(glass->height, wanted->height);
	for (int y = 0; y < glass->height; y++)
		if (memcmp(&glass->inks[frame_index(glass, 0, y)],
			   &wanted->inks[frame_index(wanted, off, y)],
			   (size_t)(glass->width - off)) != 0)
			fail_msg("the glass differs from %s in row %d", ending ?: "white", y);
}

static void end_phase(struct replay *replay)
{
	bool starts_white =
		strstr(replay->name, ".partial") && has_file(replay->module, ".partial0.png");
	char ending[32];

	if (strcmp(replay->phase, "partial") == 0) {
		snprintf(ending, sizeof(ending), ".partial%u.png",
			 replay->partials++ + !starts_white);
		if (!replay->habit.spoils_partials)
			check_glass(replay, ending);
	} else if (strcmp(replay->phase, "grey") == 0) {
		check_glass(replay, ".grey.png");
	} else if (strcmp(replay->phase, "full") == 0 || strcmp(replay->phase, "fast") == 0) {
		check_glass(replay, starts_white ? NULL : ".png");
	}
}

static uint8_t hex_byte(const char *text)
{
	unsigned high = (unsigned char)text[0], low = (unsigned char)text[1];

	return (uint8_t)((high % 16 + high / 64 * 9) << 4 | (low % 16 + low / 64 * 9));
}

static void play_command(struct model *model, const char *text)
{
	const char *hex = text + 2 + (text[2] == ' ');
	size_t length = strlen(hex) / 2;
	CLEANUP(free) uint8_t *data = malloc(length + 1);

	assert_non_null(data);
	for (size_t i = 0; i < length; i++)
		data[i] = hex_byte(&hex[2 * i]);
	model_command(model, hex_byte(text), 0);
	model_write(model, data, length, 0);
}

static void play_wait(struct model *model, const char *text)
{
	bool level = strncmp(text, "high", 4) == 0;

	if (strstr(text, "poll 71"))
		model_command(model, 0x71, 0);
	if (model_busy_pin(model) != level)
		model_advance(model, model_work_end_us(model));
	assert_int_equal(model_busy_pin(model), level);
}

static const char *after(const char *line, const char *word)
{
	return strncmp(line, word, strlen(word)) == 0 ? line + strlen(word) : NULL;
}

static void play_line(struct replay *replay, const char *line)
{
	struct model *model = replay->model;
	const char *rest = strchrnul(line, ' ') + (strchr(line, ' ') != NULL);
	unsigned long number = after(line, "cmd ") ? 0 : strtoul(rest, NULL, 10);

	if (after(line, "# ")) {
		end_phase(replay);
		snprintf(replay->phase, sizeof(replay->phase), "%s", rest);
	} else if (after(line, "cmd ")) {
		play_command(model, rest);
	} else if (after(line, "reset ")) {
		if (!replay->habit.keeps_registers || strcmp(replay->phase, "partial") != 0)
			model_set_reset(model, number);
	} else if (after(line, "power ")) {
		model_set_power(model, number);
	} else if (after(line, "delay ")) {
		model_advance(model, model->now_us + number * USEC_PER_MSEC);
	} else if (after(line, "cs ")) {
		model_select(model, rest[0] == 'm' ? 1 : rest[0] == 's' ? 2 : 3);
	} else if (after(line, "wait ")) {
		play_wait(model, rest);
	} else {
		assert_true(after(line, "speed ") || after(line, "read "));
	}
}

static const char *mended(const struct replay *replay, const char *line)
{
	for (size_t i = 0; i < ARRAY_SIZE(habits); i++)
		if (habits[i].wrong && strcmp(habits[i].wrong, line) == 0 &&
		    fnmatch(habits[i].pattern, replay->name, FNM_EXTMATCH) == 0)
			return habits[i].right;
	return line;
}

static void read_trace(const char *name, struct buffer *out)
{
	char path[PATH_MAX], piece[1 << 16];
	gzFile file = gzopen(file_path(path, name, ".trace.gz"), "rb");

	assert_non_null(file);
	for (int length; (length = gzread(file, piece, sizeof(piece))) > 0;)
		assert_int_equal(buffer_append(out, piece, (size_t)length), 0);
	assert_int_equal(gzclose(file), Z_OK);
}

static void test_replay(void **state)
{
	struct replay *replay = *state;
	CLEANUP(buffer_clear) struct buffer text = {0};
	struct panel_facts facts;
	struct sim_report report;
	struct profile profile;
	struct error error;
	char *rest;

	if (profile_load(replay->module, &profile, &error) < 0 ||
	    facts_from_profile(&profile, -1, &facts, &error) < 0)
		fail_msg("%s", error.message);
	replay->model = model_new(&facts, (struct sim_logger){0});
	model_set_power(replay->model, true); /* not every board has that line */
	read_trace(replay->name, &text);
	for (char *line = strtok_r(text.data, "\n", &rest); line;
	     line = strtok_r(NULL, "\n", &rest))
		play_line(replay, mended(replay, line));
	end_phase(replay);

	model_get_report(replay->model, &report);
	assert_int_equal(report.partial_refreshes > 0, replay->partials > 0);
	assert_int_equal(report.asleep, !replay->habit.stays_awake);
	if (report.breach_kinds != replay->habit.breach_kinds)
		fail_msg("breaches %#x, not %#x; the last: %s", report.breach_kinds,
			 replay->habit.breach_kinds, report.last_breach);
}

static int tear_down(void **state)
{
	struct replay *replay = *state;

	model_free(TAKE_PTR(replay->model));
	return 0;
}

static void add_habits(struct replay *replay)
{
	for (const struct habit *row = habits; row < habits + ARRAY_SIZE(habits); row++) {
		if (fnmatch(row->pattern, replay->name, FNM_EXTMATCH) != 0)
			continue;
		replay->habit.breach_kinds |= row->breach_kinds;
		replay->habit.keeps_registers |= row->keeps_registers;
		replay->habit.spoils_partials |= row->spoils_partials;
		replay->habit.stays_awake |= row->stays_awake;
		replay->habit.columns_off += row->columns_off;
	}
}

/* The catalog finds them there as the user's own. */
static int lend_profiles(UNUSED void **state)
{
	char source[PATH_MAX], path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/conf/panels", getenv("EPAPERD_SOURCE") ?: ".");
	if (!realpath(path, source) || !mkdtemp(home) || setenv("XDG_CONFIG_HOME", home, 1) < 0)
		return -1;
	snprintf(path, sizeof(path), "%s/epaperd", home);
	if (mkdir(path, 0700) < 0)
		return -1;
	snprintf(path, sizeof(path), "%s/epaperd/panels", home);
	return symlink(source, path);
}

static int take_profiles_back(UNUSED void **state)
{
	static const char *const parts[] = {"/epaperd/panels", "/epaperd", ""};
	char path[PATH_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		snprintf(path, sizeof(path), "%s%s", home, parts[i]);
		if (remove(path) < 0)
			return -1;
	}
	return 0;
}

int main(int argc, char **argv)
{
	static const char *const modes[] = {"", ".fast", ".grey", ".partial"};
	static struct CMUnitTest tests[TRACES_MAX];
	static struct replay replays[TRACES_MAX];
	CLEANUP(buffer_clear) struct buffer table = {0};
	char path[PATH_MAX], *rest;
	size_t count = 0;

	if (io_read_file(traces_path(path, "PANELS.tsv"), 1 << 20, &table) < 0) {
		puts("skipped: ../shared/traces, with the vendors' wire traces, is absent");
		return SKIPPED;
	}
	for (char *row = strtok_r(table.data, "\n", &rest); row;
	     row = strtok_r(NULL, "\n", &rest)) {
		row[strcspn(row, "\t")] = '\0';
		/* The 12.48 inch panels have four chips, and no profile. */
		for (size_t i = 0;
		     i < ARRAY_SIZE(modes) && count < TRACES_MAX && !after(row, "epd12in48"); i++) {
			struct replay *replay = &replays[count];

			snprintf(replay->module, NAME_SIZE, "%s", row);
			snprintf(replay->name, NAME_SIZE, "%s%s", row, modes[i]);
			if (!has_file(replay->name, ".trace.gz") ||
			    (argc > 1 && fnmatch(argv[1], replay->name, FNM_EXTMATCH) != 0))
				continue;
			add_habits(replay);
			tests[count++] = (struct CMUnitTest){replay->name, test_replay, NULL,
							     tear_down, replay};
		}
	}
	return count == 0 ||
	       _cmocka_run_group_tests("traces", tests, count, lend_profiles, take_profiles_back);
}
