#include <linux/spi/spidev.h>
#include <string.h>

#include "sim/breach.h"
#include "standin/kernel.h"

static bool host_level(const struct line *line, bool if_unwired)
{
	if (!line)
		return if_unwired;
	return line->flags & GPIO_V2_LINE_FLAG_OUTPUT ? line->value : line->pulled_up;
}

/* A panel without power leaves BUSY to the host's bias. */
static bool busy_level(const struct kernel *kernel)
{
	const struct model *model = kernel->device.model;

	if (model_power(model) == MODEL_OFF && !model->faults.busy_stuck)
		return host_level(kernel->wires.busy, false);
	return model_busy_pin(model) != kernel->wires.busy_inverted;
}

static void report_edge(struct kernel *kernel)
{
	struct wires *wires = &kernel->wires;
	bool level = busy_level(kernel);

	if (level != wires->busy_level && wires->busy)
		gpio_send_edge(kernel, wires->busy, level);
	wires->busy_level = level;
}

static unsigned low_selects(const struct kernel *kernel)
{
	const struct line *first = kernel->wires.selects[0];
	bool is_kernels = !first || (first->held && strcmp(first->consumer, "spi0 CS0") == 0);

	return ((is_kernels ? kernel->spi.selected : !host_level(first, true)) ? 1U : 0U) |
	       (host_level(kernel->wires.selects[1], true) ? 0U : 2U);
}

void wires_settle(struct kernel *kernel)
{
	struct device *device = &kernel->device;
	struct wires *wires = &kernel->wires;
	bool power = host_level(wires->power, true), reset = host_level(wires->reset, true);

	report_edge(kernel);
	device_advance(device);
	report_edge(kernel);
	if (power != device->model->power_line)
		device_set_line(device, BUS_POWER, power);
	if (reset != device->model->reset_line)
		device_set_line(device, BUS_RESET, reset);
	report_edge(kernel);
	device_save(device, false);

	wires->selected = low_selects(kernel);
	if (wires->selected) {
		device_select(device, wires->selected);
	} else {
		wires->shift_bits = 0;
		wires->command_in_frame = false;
	}
}

bool wires_read_line(struct kernel *kernel, const struct line *line)
{
	if (line != kernel->wires.busy)
		return host_level(line, false);
	device_look(&kernel->device);
	report_edge(kernel);
	return kernel->wires.busy_level;
}

static void deliver(struct kernel *kernel, bool is_data, const uint8_t *bytes, size_t length,
		    uint32_t hz)
{
	if (is_data) {
		device_write(&kernel->device, bytes, length, hz);
		return;
	}
	for (size_t i = 0; i < length; i++)
		device_command(&kernel->device, bytes[i], hz);
	kernel->wires.command_in_frame = true;
}

static void shift_in(struct kernel *kernel, uint8_t byte, uint32_t hz)
{
	struct wires *wires = &kernel->wires;

	for (int bit = 7; bit >= 0; bit--) {
		wires->shift = wires->shift << 1 | ((unsigned)byte >> bit & 1);
		if (++wires->shift_bits < 9)
			continue;
		deliver(kernel, wires->shift & 0x100, &(uint8_t){(uint8_t)wires->shift}, 1, hz);
		wires->shift_bits = 0;
	}
}

void wires_transfer(struct kernel *kernel, const uint8_t *out, uint8_t *in, size_t length,
		    uint32_t hz)
{
	struct device *device = &kernel->device;
	struct wires *wires = &kernel->wires;
	bool dc = host_level(wires->dc, false);

	device_spend_wire_time(device, length * 8, hz);
	wires_settle(kernel);
	if (!wires->selected)
		return;
	if (kernel->spi.mode & (SPI_CPOL | SPI_CPHA | SPI_CS_HIGH)) {
		model_breach(device->model, BREACH_WIRING, "a transfer in SPI mode 0x%x, not 0",
			     kernel->spi.mode);
	} else if (!out && (!wires->command_in_frame || !dc)) {
		model_breach(device->model, BREACH_WIRING,
			     "a read needs D/C high, and CS# low ever since its command");
	} else if (!out) {
		device_read(device, in, length, hz);
	} else if (wires->nine_bits) {
		for (size_t i = 0; i < length; i++)
			shift_in(kernel, out[i], hz);
	} else if (!wires->dc && device->model->facts.type->needs_no_dc) {
		size_t command = length > 0 && !wires->command_in_frame;

		if (command)
			deliver(kernel, false, out, 1, hz);
		deliver(kernel, true, out + command, length - command, hz);
	} else {
		deliver(kernel, dc, out, length, hz);
	}
}
