#include "support/fake_bus.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static PRINTF(2, 3) void record(struct fake_bus *fake, const char *format, ...)
{
	size_t used = strlen(fake->log);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(fake->log + used, sizeof(fake->log) - used, format, arguments);
	va_end(arguments);
}

static int count_call(struct fake_bus *fake, struct error *error)
{
	return ++fake->calls == fake->fail_at_call ? error_set(error, -EIO, "the bus failed") : 0;
}

static void become_busy(struct fake_bus *fake, uint64_t duration_us)
{
	fake->busy_from_us = fake->now_us + fake->rise_delay_us;
	fake->busy_until_us = fake->busy_from_us + duration_us;
	fake->edge_waits = true;
}

static void take_command(struct fake_bus *fake, size_t length)
{
	fake->breaches += fake->asleep || fake->in_reset || fake->now_us < fake->busy_until_us;
	fake->now_us += (1 + length) * fake->byte_us;
}

static int fake_write(struct bus *bus, uint8_t command, const uint8_t *data, size_t length,
		      struct error *error)
{
	struct fake_bus *fake = (struct fake_bus *)bus;

	if (count_call(fake, error) < 0)
		return -EIO;
	take_command(fake, length);
	record(fake, "%02x%s", command, length ? ":" : "");
	if (length > 10)
		record(fake, "%zuB", length);
	for (size_t i = 0; length <= 10 && i < length; i++)
		record(fake, "%02x", data[i]);
	record(fake, " ");

	if (command == 0x24 || command == 0x26)
		memcpy(fake->planes[command == 0x26], data, MIN(length, sizeof(fake->planes[0])));
	if (command == 0x22)
		fake->update = data[0];
	if (command == 0x10)
		fake->asleep = true;
	if (command == 0x12 || command == 0x14 || command == 0x15 || command == 0x23)
		become_busy(fake, 2000);
	if (command == 0x20) {
		become_busy(fake, fake->update & 0x04 ? fake->refresh_us : 5000);
		fake->analog_on =
			(fake->analog_on || fake->update & 0x40) && !(fake->update & 0x02);
	}
	return 0;
}

static int fake_read(struct bus *bus, uint8_t command, uint8_t *data, size_t length,
		     struct error *error)
{
	struct fake_bus *fake = (struct fake_bus *)bus;

	if (count_call(fake, error) < 0)
		return -EIO;
	take_command(fake, length);
	record(fake, "?%02x ", command);
	for (size_t i = 0; i < length; i++)
		data[i] = command == 0x2f   ? fake->status
			  : command == 0x1b ? fake->temperature[i % 2]
					    : (uint8_t)(0xa0 + i);
	return 0;
}

static int fake_set_line(struct bus *bus, enum bus_line line, bool level, struct error *error)
{
	struct fake_bus *fake = (struct fake_bus *)bus;

	if (count_call(fake, error) < 0)
		return -EIO;
	record(fake, "%s%d ", line == BUS_RESET ? "reset" : "power", level);
	if (line != BUS_RESET)
		return 0;
	if (level && fake->in_reset)
		fake->shortest_pulse_us =
			MIN(fake->shortest_pulse_us, fake->now_us - fake->reset_low_us);
	if (!level) {
		fake->reset_low_us = fake->now_us;
		fake->asleep = fake->analog_on = false;
		fake->busy_until_us = 0;
	}
	fake->in_reset = !level;
	return 0;
}

static int fake_poll_busy(struct bus *bus, struct bus_busy *ret, struct error *error)
{
	struct fake_bus *fake = (struct fake_bus *)bus;
	bool has_risen = fake->now_us >= fake->busy_from_us;
	bool busy = fake->asleep || (has_risen && fake->now_us < fake->busy_until_us);

	if (count_call(fake, error) < 0)
		return -EIO;
	ret->busy = fake->stuck_high || (busy && !fake->never_rises);
	ret->rose = fake->edge_waits && has_risen && !fake->never_rises;
	fake->edge_waits &= !has_risen;
	return 0;
}

void fake_bus_init(struct fake_bus *fake)
{
	static const struct bus_ops ops = {
		.write = fake_write,
		.read = fake_read,
		.set_line = fake_set_line,
		.poll_busy = fake_poll_busy,
	};

	*fake = (struct fake_bus){
		.bus = {.ops = &ops, .event_fd = -1, .time_scale = 1},
		.now_us = USEC_PER_HOUR,
		.refresh_us = 4 * USEC_PER_SEC,
		.byte_us = 2,
		.status = 0x01,
		.temperature = {0x17, 0x80},
		.log = " ",
		.asleep = true,
		.shortest_pulse_us = USEC_NEVER,
	};
}

void fake_bus_clear_log(struct fake_bus *fake)
{
	fake->log[1] = '\0';
}

int fake_bus_run(struct fake_bus *fake, struct panel *panel, struct error *error)
{
	uint64_t wake_us = 0;
	int r;

	while ((r = panel_step(panel, fake->now_us, &wake_us, error)) == PANEL_WAITING) {
		bool has_edges = !fake->never_rises && !fake->stuck_high;

		if (has_edges && fake->busy_from_us > fake->now_us)
			wake_us = MIN(wake_us, fake->busy_from_us);
		if (has_edges && fake->busy_until_us > fake->now_us)
			wake_us = MIN(wake_us, fake->busy_until_us);
		fake->now_us = MAX(fake->now_us, wake_us);
	}
	return r;
}
