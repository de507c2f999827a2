/* Prints what the driver puts on the wires, in the format of the vendors' traces, and takes no real
 * time over it.
 *
 *   wire-tool [KEY=VALUE]... TASK...
 *
 * The keys are those of epaperd.conf. A task is "sleep", or a waveform. Each waveform reads a frame
 * from the standard input, as the letters of a snapshot's rows. */
#include <stdio.h>
#include <string.h>

#include "base/names.h"
#include "panel/settings.h"

struct wires {
	struct bus bus;		/* first */
	const char *busy_after; /* the commands that make the controller busy */
	uint64_t busy_us, now_us, busy_until_us;
	unsigned chips;
};

static int write_piece(struct bus *bus, uint8_t command, const uint8_t *data, size_t length,
		       unsigned place, UNUSED struct error *error)
{
	struct wires *wires = (struct wires *)bus;

	if (place & PIECE_FIRST)
		printf("cmd %02x%s", command, length ? " " : "");
	for (size_t i = 0; i < length; i++) {
		putchar_unlocked("0123456789abcdef"[data[i] >> 4]);
		putchar_unlocked("0123456789abcdef"[data[i] & 15]);
	}
	if (place & PIECE_LAST)
		putchar('\n');
	/* 0xA5 loads a fast waveform, but is a plain register where it takes more than a byte. */
	if (command && strchr(wires->busy_after, command) && length <= 1)
		wires->busy_until_us = wires->now_us + wires->busy_us;
	return 0;
}

/* A healthy status, and 23 degrees. */
static int read_bytes(UNUSED struct bus *bus, uint8_t command, uint8_t *data, size_t length,
		      UNUSED struct error *error)
{
	printf("cmd %02x\nread %zu\n", command, length);
	memset(data, command == 0x2f ? 0x01 : 0x17, length);
	return 0;
}

static int set_line(UNUSED struct bus *bus, enum bus_line line, bool level,
		    UNUSED struct error *error)
{
	printf("%s %d\n", line == BUS_RESET ? "reset" : "power", level);
	return 0;
}

static int poll_busy(struct bus *bus, struct bus_busy *ret, UNUSED struct error *error)
{
	const struct wires *wires = (struct wires *)bus;

	*ret = (struct bus_busy){.busy = wires->now_us < wires->busy_until_us};
	return 0;
}

static void select_chips(struct bus *bus, unsigned chips)
{
	struct wires *wires = (struct wires *)bus;

	if (chips != wires->chips)
		printf("cs %s\n", chips == BUS_CHIP_1 ? "m" : chips == BUS_CHIP_2 ? "s" : "both");
	wires->chips = chips;
}

static int run(struct wires *wires, struct panel *panel, struct error *error)
{
	uint64_t deadline_us = 0;
	int r;

	while ((r = panel_step(panel, wires->now_us, &deadline_us, error)) == PANEL_WAITING) {
		if (wires->now_us < wires->busy_until_us && wires->busy_until_us <= deadline_us) {
			puts("wait");
			wires->now_us = wires->busy_until_us;
		} else if (deadline_us > wires->now_us) {
			printf("delay %g\n", (double)(deadline_us - wires->now_us) / 1000);
			wires->now_us = deadline_us;
		}
	}
	return r;
}

static int read_frame(const struct palette *palette, struct frame *frame, struct error *error)
{
	uint8_t inks[UINT8_MAX + 1] = {0};

	for (unsigned i = 0; i < palette->count; i++)
		inks[(uint8_t)palette->inks[i].letter] = (uint8_t)i;
	if (fread(frame->inks, frame_pixels(frame), 1, stdin) != 1)
		return error_set(error, -EINVAL, "the input ends before a frame does");
	for (size_t i = 0; i < frame_pixels(frame); i++)
		frame->inks[i] = inks[frame->inks[i]];
	return 0;
}

static int run_tasks(struct wires *wires, struct panel *panel, const struct profile *profile,
		     bool override_sensor, char **tasks, struct error *error)
{
	CLEANUP(frame_free) struct frame *frame = frame_new(profile->width, profile->height);
	CLEANUP(frame_free) struct frame *old = frame_new(profile->width, profile->height);
	int r = frame && old ? 0 : error_no_memory(error);

	for (; r >= 0 && *tasks; tasks++) {
		int kind = names_find(NAMES(waveform_names), *tasks);
		struct panel_refresh refresh = {(enum waveform_kind)kind, frame, old, 21.5,
						override_sensor};

		printf("# %s\n", *tasks);
		memcpy(old->inks, frame->inks, frame_pixels(frame));
		r = kind < 0 ? panel_start_sleep(panel, error)
			     : read_frame(&profile->palette, frame, error);
		if (r >= 0 && kind >= 0)
			r = panel_start_refresh(panel, &refresh, error);
		if (r >= 0)
			r = run(wires, panel, error);
	}
	return r;
}

int main(UNUSED int argc, char **argv)
{
	static const struct bus_ops ops = {
		.read = read_bytes,
		.set_line = set_line,
		.poll_busy = poll_busy,
		.write_piece = write_piece,
		.select = select_chips,
	};
	static struct profile profile;
	struct wires wires = {.bus = {.ops = &ops, .time_scale = 1}, .chips = BUS_CHIP_1};
	CLEANUP(panel_free) struct panel *panel = NULL;
	struct panel_settings settings;
	struct config config;
	struct error error = {0};

	config_init(&config);
	int r = config_override(&config, "bus.backend=spidev", &error);
	for (argv++; r >= 0 && *argv && strchr(*argv, '='); argv++)
		r = config_override(&config, *argv, &error);
	if (r >= 0)
		r = panel_configure(&config, &profile, &settings, &error);
	wires.bus.can_read = config.bus.readback;
	wires.busy_after = profile.busy_low ? "\x02\x04\x12\x17\xa5" : "\x12\x20\x46\x47";
	/* Longer than the delays that vendors put before a wait, and shorter than any timeout. */
	wires.busy_us = (profile.written_out && !profile.busy_low ? 1100 : 900) * USEC_PER_MSEC;
	if (r >= 0)
		r = panel_new(&profile, &settings, &wires.bus, &panel, &error);
	if (r >= 0)
		r = run_tasks(&wires, panel, &profile,
			      config.temperature.source == TEMPERATURE_FIXED, argv, &error);
	if (r < 0)
		fprintf(stderr, "wire-tool: %s\n", error.message);
	return r < 0;
}
