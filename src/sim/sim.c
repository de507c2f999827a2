#include "sim/sim.h"

#include <string.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>

#include "sim/device.h"

struct sim {
	struct bus bus; /* first */
	struct device device;
	uint32_t hz;
	size_t word_bits;
	bool has_power_line;
	bool busy;
	bool moved, rose; /* since the last poll */
	bool in_command;  /* more of its data is to come */
	uint64_t timer_us;
};

static struct sim *to_sim(struct bus *bus)
{
	return (struct sim *)bus;
}

static void note_edge(struct sim *sim)
{
	bool busy = model_busy(sim->device.model);

	sim->moved |= busy != sim->busy;
	sim->rose |= busy && !sim->busy;
	sim->busy = busy;
}

static void begin(struct sim *sim)
{
	device_advance(&sim->device);
	note_edge(sim);
}

/* Setting a timerfd also takes back what it had to report. At speed 0 the time is now or never, and
 * an eventfd says that without the timer's interrupt. */
static void arm_timer(struct sim *sim, uint64_t when_us)
{
	struct itimerspec timer = {0};

	if (when_us == sim->timer_us)
		return;
	if (when_us != USEC_NEVER) {
		timer.it_value.tv_sec = (time_t)(when_us / USEC_PER_SEC);
		timer.it_value.tv_nsec = (long)(when_us % USEC_PER_SEC * 1000);
	}
	if (sim->bus.time_scale > 0)
		timerfd_settime(sim->bus.event_fd, TFD_TIMER_ABSTIME, &timer, NULL);
	else if (when_us != USEC_NEVER)
		eventfd_write(sim->bus.event_fd, 1);
	else
		eventfd_read(sim->bus.event_fd, &(eventfd_t){0});
	sim->timer_us = when_us;
}

static int finish(struct sim *sim)
{
	const uint64_t long_ago_us = 1;
	/* At speed 0 the work ends at the host's next look, which it must be woken for. */
	bool waits_for_look = model_work_end_us(sim->device.model) && sim->bus.time_scale <= 0;

	note_edge(sim);
	device_save(&sim->device, !sim->in_command);
	arm_timer(sim,
		  sim->moved || waits_for_look ? long_ago_us : device_deadline_us(&sim->device));
	return 0;
}

static int check_wires(const struct sim *sim, struct error *error)
{
	if (sim->device.model->faults.spi_error)
		return error_set(error, -EIO, "the simulated SPI transfer failed");
	return 0;
}

static void send_command(struct sim *sim, uint8_t command, uint32_t hz)
{
	device_spend_wire_time(&sim->device, sim->word_bits, hz);
	begin(sim);
	device_command(&sim->device, command, hz);
	note_edge(sim);
}

static int sim_write_piece(struct bus *bus, uint8_t command, const uint8_t *data, size_t length,
			   unsigned place, struct error *error)
{
	struct sim *sim = to_sim(bus);

	sim->in_command = false;
	if (check_wires(sim, error) < 0)
		return -EIO;
	if (place & PIECE_FIRST)
		send_command(sim, command, sim->hz);
	if (length) {
		device_spend_wire_time(&sim->device, length * sim->word_bits, sim->hz);
		begin(sim);
		device_write(&sim->device, data, length, sim->hz);
	}
	sim->in_command = !(place & PIECE_LAST);
	return finish(sim);
}

static void sim_select(struct bus *bus, unsigned chips)
{
	device_select(&to_sim(bus)->device, chips);
}

static int sim_read(struct bus *bus, uint8_t command, uint8_t *data, size_t length,
		    struct error *error)
{
	struct sim *sim = to_sim(bus);
	uint32_t hz = MIN(sim->hz, BUS_READ_HZ);

	if (!bus->can_read)
		return error_set(error, -EIO, "reading the panel needs bus.readback");
	if (check_wires(sim, error) < 0)
		return -EIO;
	send_command(sim, command, hz);
	device_spend_wire_time(&sim->device, length * 8, hz);
	device_read(&sim->device, data, length, hz);
	return finish(sim);
}

static int sim_set_line(struct bus *bus, enum bus_line line, bool level, UNUSED struct error *error)
{
	struct sim *sim = to_sim(bus);

	if (line == BUS_POWER && !sim->has_power_line)
		return 0;
	begin(sim);
	device_set_line(&sim->device, line, level);
	return finish(sim);
}

static int sim_poll_busy(struct bus *bus, struct bus_busy *ret, UNUSED struct error *error)
{
	struct sim *sim = to_sim(bus);

	device_look(&sim->device);
	note_edge(sim);
	*ret = (struct bus_busy){.busy = sim->busy, .rose = sim->rose, .moved = sim->moved};
	sim->moved = sim->rose = false;
	return finish(sim);
}

static void sim_free(struct bus *bus)
{
	device_clear(&to_sim(bus)->device);
	close_cleanup(&bus->event_fd);
	free(bus);
}

int sim_open(const struct profile *profile, const struct config *config, struct sim_logger logger,
	     struct bus **ret, struct error *error)
{
	static const struct bus_ops ops = {
		.read = sim_read,
		.set_line = sim_set_line,
		.poll_busy = sim_poll_busy,
		.free = sim_free,
		.write_piece = sim_write_piece,
		.select = sim_select,
	};
	struct panel_facts facts;
	CLEANUP(bus_free) struct bus *bus = NULL;
	struct sim *sim = calloc(1, sizeof(*sim));
	int r;

	if (!sim)
		return error_no_memory(error);
	bus = &sim->bus;
	*bus = (struct bus){
		.ops = &ops,
		.event_fd = config->sim.speed > 0
				    ? timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK)
				    : eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.can_read = config->bus.readback && config->bus.wires != 3,
		.time_scale = config->sim.speed > 0 ? 1 / config->sim.speed : 0,
	};
	if (bus->event_fd < 0)
		return error_set(error, negative_errno(), "cannot make the simulator's timer: %m");
	r = facts_from_profile(profile, config->panel.x_offset, &facts, error);
	if (r == 0)
		r = device_init(&sim->device, &facts, &config->sim, logger, error);
	if (r < 0)
		return r;
	sim->hz = (uint32_t)(config->bus.speed_hz > 0 ? config->bus.speed_hz
						      : profile->default_speed_hz);
	sim->word_bits = config->bus.wires == 3 ? 9 : 8;
	sim->timer_us = USEC_NEVER;
	sim_select(bus, BUS_CHIP_1);
	sim->has_power_line = config->bus.power.kind != PIN_NONE;
	if (!sim->has_power_line)
		device_set_line(&sim->device, BUS_POWER, true);
	sim->busy = model_busy(sim->device.model);
	*ret = TAKE_PTR(bus);
	return 0;
}

void sim_seed_glass(struct bus *bus, const struct frame *frame)
{
	struct device *device = &to_sim(bus)->device;
	struct frame *glass = device->model->glass;

	if (device->glass_from_png || frame->width != glass->width ||
	    frame->height != glass->height)
		return;
	memcpy(glass->inks, frame->inks, frame_pixels(frame));
	device->model->glass_changes++;
	device_save(device, true);
}

const struct frame *sim_glass(struct bus *bus)
{
	return to_sim(bus)->device.model->glass;
}

void sim_get_report(struct bus *bus, struct sim_report *ret)
{
	struct sim *sim = to_sim(bus);

	begin(sim);
	finish(sim);
	model_get_report(sim->device.model, ret);
}

void sim_set_faults(struct bus *bus, const struct sim_faults *faults)
{
	struct sim *sim = to_sim(bus);

	begin(sim);
	model_set_faults(sim->device.model, faults);
	finish(sim);
}
