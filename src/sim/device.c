#include "sim/device.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "base/io.h"
#include "picture/frame_png.h"

#define PNG_SIZE_MAX (16U << 20)
/* A sleep overshoots by the timer slack, so short ones are put off until they add up. */
#define SLEEP_MIN_US 200

static void load_glass(struct device *device)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(frame_free) struct frame *frame = NULL;
	struct frame *glass = device->model->glass;

	if (io_read_file(device->config.png, PNG_SIZE_MAX, &file) < 0 ||
	    frame_from_png(file.data, file.length, &device->model->facts.palette, &frame) < 0 ||
	    frame->width != glass->width || frame->height != glass->height)
		return;
	memcpy(glass->inks, frame->inks, frame_pixels(frame));
	device->glass_from_png = true;
}

static int save_glass(struct device *device)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	int r = frame_to_png(device->model->glass, &device->model->facts.palette, &file);

	device->saved_changes = device->model->glass_changes;
	return r < 0 ? r : io_replace_file(device->config.png, file.data, file.length, 0644, false);
}

static int cannot_write(struct error *error, const char *key, const char *path, int number)
{
	return error_set(
		error, -EINVAL,
		"%s: cannot write %s: %s; name a file in a directory that epaperd may write", key,
		path, strerror(-number));
}

int device_init(struct device *device, const struct panel_facts *facts,
		const struct config_sim *config, struct sim_logger logger, struct error *error)
{
	struct stat status;
	int r;

	*device = (struct device){
		.model = model_new(facts, logger),
		.config = *config,
		.start_us = clock_now_us(CLOCK_MONOTONIC),
	};
	if (!device->model)
		return error_no_memory(error);
	if (config->png[0]) {
		/* Renaming over it would destroy such a thing as /dev/null. */
		if (stat(config->png, &status) == 0 && !S_ISREG(status.st_mode))
			return error_set(error, -EINVAL, "sim.png: %s is not a regular file",
					 config->png);
		load_glass(device);
		r = save_glass(device);
		if (r < 0)
			return cannot_write(error, "sim.png", config->png, r);
	}
	if (config->trace[0]) {
		device->trace.file = fopen(config->trace, "we");
		if (!device->trace.file)
			return cannot_write(error, "sim.trace", config->trace, negative_errno());
	}
	return 0;
}

void device_clear(struct device *device)
{
	trace_close(&device->trace);
	model_free(TAKE_PTR(device->model));
}

static void log_unwritable(const struct device *device, const char *key, const char *path, int r)
{
	const struct sim_logger *logger = &device->model->logger;
	struct error error;

	cannot_write(&error, key, path, r);
	if (logger->log)
		logger->log(logger->userdata, error.message);
}

void device_save(struct device *device, bool end_of_command)
{
	int r = trace_flush(&device->trace, end_of_command);

	if (r < 0)
		log_unwritable(device, "sim.trace", device->config.trace, r);
	if (!device->config.png[0] || device->saved_changes == device->model->glass_changes)
		return;
	r = save_glass(device);
	if (r < 0 && !device->png_failed)
		log_unwritable(device, "sim.png", device->config.png, r);
	device->png_failed = r < 0;
}

void device_spend_wire_time(struct device *device, size_t bits, uint32_t hz)
{
	uint64_t now_us;
	struct timespec until;

	if (device->config.speed <= 0 || hz == 0)
		return;
	now_us = clock_now_us(CLOCK_MONOTONIC);
	device->wire_free_us = MAX(device->wire_free_us, now_us) +
			       (uint64_t)((double)bits * 1e6 / hz / device->config.speed);
	if (device->wire_free_us < now_us + SLEEP_MIN_US)
		return;
	until.tv_sec = (time_t)(device->wire_free_us / USEC_PER_SEC);
	until.tv_nsec = (long)(device->wire_free_us % USEC_PER_SEC * 1000);
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
		continue;
}

static bool is_held(const struct device *device)
{
	struct sim_report report;

	if (!device->holds_refresh)
		return false;
	model_get_report(device->model, &report);
	return report.refreshing;
}

void device_advance(struct device *device)
{
	uint64_t passed_us = clock_now_us(CLOCK_MONOTONIC) - device->start_us;

	device->owes_wait |= model_work_end_us(device->model) != 0;
	if (!is_held(device))
		model_advance(device->model, (uint64_t)((double)passed_us * device->config.speed));
}

uint64_t device_deadline_us(const struct device *device)
{
	uint64_t end_us = model_work_end_us(device->model);

	if (!end_us || device->config.speed <= 0 || is_held(device))
		return USEC_NEVER;
	return device->start_us + (uint64_t)ceil((double)end_us / device->config.speed) + 1;
}

bool device_look(struct device *device)
{
	struct model *model = device->model;

	device_advance(device);
	if (device->config.speed <= 0 && !is_held(device))
		model_advance(model, model_work_end_us(model));
	if (device->owes_wait && !model_work_end_us(model)) {
		trace_note(&device->trace, "wait");
		device->traced_us = model->now_us;
		device->owes_wait = false;
	}
	return model_busy(model);
}

/* Rounds up, so that a replay never runs ahead of what it repeats. */
static void trace_delay(struct device *device)
{
	uint64_t delay_us = device->model->now_us - device->traced_us;

	if (delay_us >= USEC_PER_MSEC)
		trace_note(&device->trace, "delay %llu",
			   (unsigned long long)((delay_us + USEC_PER_MSEC - 1) / USEC_PER_MSEC));
	device->traced_us = device->model->now_us;
}

void device_set_line(struct device *device, enum bus_line line, bool level)
{
	trace_delay(device);
	trace_note(&device->trace, "%s %d", line == BUS_RESET ? "reset" : "power", level);
	if (line == BUS_RESET)
		model_set_reset(device->model, level);
	else
		model_set_power(device->model, level);
	device->owes_wait &= level;
}

void device_select(struct device *device, unsigned selects)
{
	device->selects = selects;
	model_select(device->model, selects);
}

static void trace_selects(struct device *device)
{
	static const char *const names[] = {"none", "m", "s", "both"};

	if (model_select_count(device->model) > 1 && device->selects != device->traced_selects)
		trace_note(&device->trace, "cs %s", names[device->selects & 3]);
	device->traced_selects = device->selects;
}

void device_command(struct device *device, uint8_t code, uint32_t hz)
{
	trace_delay(device);
	trace_selects(device);
	trace_command(&device->trace, code);
	model_command(device->model, code, hz);
}

void device_write(struct device *device, const uint8_t *data, size_t length, uint32_t hz)
{
	device->traced_us = device->model->now_us;
	trace_data(&device->trace, data, length);
	model_write(device->model, data, length, hz);
}

void device_read(struct device *device, uint8_t *data, size_t length, uint32_t hz)
{
	model_read(device->model, data, length, hz);
	trace_read(&device->trace, data, length);
}
