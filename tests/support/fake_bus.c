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
	fake->busy_until_us = fake->busy_from_us +
			      (fake->mislabels_edges && duration_us <= 5000 ? 0 : duration_us);
	fake->edge_waits = true;
}

static void take_command(struct fake_bus *fake, size_t length)
{
	fake->breaches += fake->asleep || fake->in_reset || fake->now_us < fake->busy_until_us;
	fake->now_us += (1 + length) * fake->byte_us;
}

static void act_as_ssd16xx(struct fake_bus *fake, uint8_t command, uint8_t first)
{
	if (command == 0x22)
		fake->update = first;
	if (command == 0x12)
		fake->update = 0xff;
	if (command == 0x10 && first & 0x03)
		fake->asleep = true;
	if (command && strchr("\x12\x14\x15\x23\x46\x47", command))
		become_busy(fake, 2000);
	if (command == 0x20) {
		become_busy(fake, fake->update & 0x04 ? fake->refresh_us : 5000);
		fake->refreshes += (fake->update & 0x04) != 0;
		fake->analog_on =
			(fake->analog_on || fake->update & 0x40) && !(fake->update & 0x02);
	}
}

static void act_as_uc81xx(struct fake_bus *fake, uint8_t command, uint8_t first)
{
	if (command == 0x07 && first == 0xa5)
		fake->asleep = true;
	if (command == 0x02 || command == 0x04) {
		become_busy(fake, command == 0x02 ? fake->power_off_us : 40000);
		fake->analog_on = command == 0x04;
	}
	if (command == 0x12 || (command == 0x17 && first == 0xa5)) {
		become_busy(fake, fake->refresh_us);
		fake->refreshes++;
		fake->analog_on &= command == 0x12;
	}
}

static int fake_write_piece(struct bus *bus, uint8_t command, const uint8_t *data, size_t length,
			    unsigned place, struct error *error)
{
	struct fake_bus *fake = (struct fake_bus *)bus;

	if (count_call(fake, error) < 0)
		return -EIO;
	take_command(fake, length);
	fake->longest_piece = MAX(fake->longest_piece, length);
	size_t start = place & PIECE_FIRST ? 0 : fake->written, room = sizeof(fake->planes[0]);
	fake->written = start + length;
	if ((command == 0x24 || command == 0x26) && start < room)
		memcpy(fake->planes[command == 0x26] + start, data, MIN(length, room - start));
	if (!(place & PIECE_LAST))
		return 0;

	record(fake, "%02x%s", command, length ? ":" : "");
	if (fake->written > 10)
		record(fake, "%zuB", fake->written);
	for (size_t i = 0; fake->written <= 10 && i < length; i++)
		record(fake, "%02x", data[i]);
	record(fake, " ");
	(fake->uc81xx ? act_as_uc81xx : act_as_ssd16xx)(fake, command, length ? data[0] : 0);
	return 0;
}

static void fake_select(struct bus *bus, unsigned chips)
{
	record((struct fake_bus *)bus, "@%u ", chips);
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
		fake->update = 0xff;
	}
	fake->in_reset = !level;
	return 0;
}

static int fake_pulse_reset(struct bus *bus, uint64_t low_us, uint64_t *ret_took_us,
			    struct error *error)
{
	struct fake_bus *fake = (struct fake_bus *)bus;

	*ret_took_us = low_us + (fake->slow_pulses-- > 0 ? 3000 : 0);
	if (fake_set_line(bus, BUS_RESET, false, error) < 0)
		return -EIO;
	fake->now_us += *ret_took_us;
	return fake_set_line(bus, BUS_RESET, true, error);
}

static int fake_poll_busy(struct bus *bus, struct bus_busy *ret, struct error *error)
{
	struct fake_bus *fake = (struct fake_bus *)bus;
	bool has_risen = fake->now_us >= fake->busy_from_us;
	bool busy = (fake->asleep && !fake->uc81xx) ||
		    (has_risen && fake->now_us < fake->busy_until_us);

	if (count_call(fake, error) < 0)
		return -EIO;
	ret->busy = fake->stuck_high || (busy && !fake->never_rises);
	ret->moved = fake->edge_waits && has_risen && !fake->never_rises;
	ret->rose = ret->moved && !fake->mislabels_edges;
	fake->edge_waits &= !has_risen;
	return 0;
}

void fake_bus_init(struct fake_bus *fake)
{
	static const struct bus_ops ops = {
		.write_piece = fake_write_piece,
		.select = fake_select,
		.pulse_reset = fake_pulse_reset,
		.read = fake_read,
		.set_line = fake_set_line,
		.poll_busy = fake_poll_busy,
	};

	*fake = (struct fake_bus){
		.bus = {.ops = &ops, .event_fd = -1, .time_scale = 1},
		.now_us = USEC_PER_HOUR,
		.refresh_us = 4 * USEC_PER_SEC,
		.power_off_us = 20000,
		.update = 0xff,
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
