/* bus/gpio.h on libgpiod 2. */
#include "bus/gpio.h"

#include <fcntl.h>
#include <gpiod.h>
#include <stdio.h>

#include "base/error.h"

/* Only version 1 has this macro. The guard lets tools read every source file under either. */
#ifndef GPIOD_LINE_BULK_MAX_LINES

/* As many as the kernel queues for one line. */
#define EVENTS_MAX 16

DEFINE_CLEANUP(struct gpiod_chip *, gpiod_chip_close)
DEFINE_CLEANUP(struct gpiod_chip_info *, gpiod_chip_info_free)
DEFINE_CLEANUP(struct gpiod_line_info *, gpiod_line_info_free)
DEFINE_CLEANUP(struct gpiod_line_settings *, gpiod_line_settings_free)
DEFINE_CLEANUP(struct gpiod_line_config *, gpiod_line_config_free)
DEFINE_CLEANUP(struct gpiod_request_config *, gpiod_request_config_free)
DEFINE_CLEANUP(struct gpio_line *, gpio_line_free)

struct gpio_line {
	struct gpiod_line_request *request;
	unsigned offset;
	struct gpiod_edge_event_buffer *events; /* of an input */
};

const char *gpio_library_version(void)
{
	return gpiod_api_version();
}

int gpio_describe_chip(const char *path, struct gpio_chip_info *ret)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(path);
	CLEANUP(gpiod_chip_info_free) struct gpiod_chip_info *info = NULL;

	info = chip ? gpiod_chip_get_info(chip) : NULL;
	if (!info)
		return negative_errno();
	snprintf(ret->path, sizeof(ret->path), "%s", path);
	snprintf(ret->name, sizeof(ret->name), "%s", gpiod_chip_info_get_name(info));
	snprintf(ret->label, sizeof(ret->label), "%s", gpiod_chip_info_get_label(info));
	ret->line_count = (unsigned)gpiod_chip_info_get_num_lines(info);
	return 0;
}

int gpio_describe_line(const char *path, unsigned offset, struct gpio_line_info *ret)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(path);
	CLEANUP(gpiod_line_info_free) struct gpiod_line_info *info = NULL;

	info = chip ? gpiod_chip_get_line_info(chip, offset) : NULL;
	if (!info)
		return negative_errno();
	*ret = (struct gpio_line_info){.offset = offset, .held = gpiod_line_info_is_used(info)};
	snprintf(ret->name, sizeof(ret->name), "%s", gpiod_line_info_get_name(info) ?: "");
	snprintf(ret->holder, sizeof(ret->holder), "%s", gpiod_line_info_get_consumer(info) ?: "");
	return 0;
}

int gpio_find_line(const char *path, const char *name)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(path);
	int offset = chip ? gpiod_chip_get_line_offset_from_name(chip, name) : -1;

	return offset < 0 ? negative_errno() : offset;
}

/* NULL when out of memory: the setters fail only for values outside their enums. */
static struct gpiod_line_config *make_config(unsigned offset, enum gpio_mode mode)
{
	static const enum gpiod_line_bias biases[] = {
		[GPIO_INPUT] = GPIOD_LINE_BIAS_AS_IS,
		[GPIO_INPUT_NO_BIAS] = GPIOD_LINE_BIAS_DISABLED,
		[GPIO_INPUT_PULL_DOWN] = GPIOD_LINE_BIAS_PULL_DOWN,
		[GPIO_INPUT_PULL_UP] = GPIOD_LINE_BIAS_PULL_UP,
	};
	CLEANUP(gpiod_line_settings_free) struct gpiod_line_settings *settings = NULL;
	CLEANUP(gpiod_line_config_free) struct gpiod_line_config *config = gpiod_line_config_new();

	settings = gpiod_line_settings_new();
	if (!settings || !config)
		return NULL;
	if (mode >= GPIO_INPUT) {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
		gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
		gpiod_line_settings_set_bias(settings, biases[mode]);
	} else if (mode != GPIO_AS_FOUND) {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
		gpiod_line_settings_set_output_value(settings, mode == GPIO_OUTPUT_HIGH
								       ? GPIOD_LINE_VALUE_ACTIVE
								       : GPIOD_LINE_VALUE_INACTIVE);
	}
	if (gpiod_line_config_add_line_settings(config, &offset, 1, settings) < 0)
		return NULL;
	return TAKE_PTR(config);
}

int gpio_line_request(const char *path, unsigned offset, enum gpio_mode mode, const char *consumer,
		      struct gpio_line **ret)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(path);
	CLEANUP(gpiod_line_config_free) struct gpiod_line_config *config = NULL;
	CLEANUP(gpiod_request_config_free) struct gpiod_request_config *request = NULL;
	CLEANUP(gpio_line_free) struct gpio_line *line = NULL;

	if (!chip)
		return negative_errno();
	config = make_config(offset, mode);
	request = gpiod_request_config_new();
	line = calloc(1, sizeof(*line));
	if (!config || !request || !line)
		return -ENOMEM;
	gpiod_request_config_set_consumer(request, consumer);
	line->offset = offset;
	line->request = gpiod_chip_request_lines(chip, request, config);
	if (!line->request)
		return negative_errno();
	if (mode >= GPIO_INPUT) {
		line->events = gpiod_edge_event_buffer_new(EVENTS_MAX);
		if (!line->events || fcntl(gpio_line_event_fd(line), F_SETFL, O_NONBLOCK) < 0)
			return negative_errno();
	}
	*ret = TAKE_PTR(line);
	return 0;
}

void gpio_line_free(struct gpio_line *line)
{
	if (!line)
		return;
	gpiod_edge_event_buffer_free(line->events);
	gpiod_line_request_release(line->request);
	free(line);
}

int gpio_line_make_output(struct gpio_line *line, bool level)
{
	CLEANUP(gpiod_line_config_free) struct gpiod_line_config *config = NULL;

	config = make_config(line->offset, level ? GPIO_OUTPUT_HIGH : GPIO_OUTPUT_LOW);
	if (!config)
		return -ENOMEM;
	return gpiod_line_request_reconfigure_lines(line->request, config) < 0 ? negative_errno()
									       : 0;
}

int gpio_line_set(struct gpio_line *line, bool level)
{
	enum gpiod_line_value value = level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;

	return gpiod_line_request_set_value(line->request, line->offset, value) < 0
		       ? negative_errno()
		       : 0;
}

int gpio_line_get(struct gpio_line *line)
{
	enum gpiod_line_value value = gpiod_line_request_get_value(line->request, line->offset);

	return value == GPIOD_LINE_VALUE_ERROR ? negative_errno()
					       : value == GPIOD_LINE_VALUE_ACTIVE;
}

int gpio_line_event_fd(struct gpio_line *line)
{
	return gpiod_line_request_get_fd(line->request);
}

int gpio_line_take_edges(struct gpio_line *line, struct gpio_edges *ret)
{
	int count = gpiod_line_request_read_edge_events(line->request, line->events, EVENTS_MAX);

	*ret = (struct gpio_edges){0};
	if (count < 0)
		return errno == EAGAIN ? 0 : negative_errno();
	for (unsigned i = 0; i < (unsigned)count; i++) {
		enum gpiod_edge_event_type type = gpiod_edge_event_get_event_type(
			gpiod_edge_event_buffer_get_event(line->events, i));

		ret->rose |= type == GPIOD_EDGE_EVENT_RISING_EDGE;
		ret->fell |= type == GPIOD_EDGE_EVENT_FALLING_EDGE;
	}
	return 0;
}

#endif
