/* bus/gpio.h on libgpiod 1. */
#include "bus/gpio.h"

#include <fcntl.h>
#include <gpiod.h>
#include <stdio.h>

#include "base/error.h"

/* Version 2 lacks this macro. The guard lets tools read every source file under either. */
#ifdef GPIOD_LINE_BULK_MAX_LINES

/* As many as the kernel queues. */
#define EVENTS_MAX 16

DEFINE_CLEANUP(struct gpiod_chip *, gpiod_chip_close)

struct gpio_line {
	struct gpiod_chip *chip; /* owns `line` */
	struct gpiod_line *line;
};

const char *gpio_library_version(void)
{
	return gpiod_version_string();
}

int gpio_describe_chip(const char *path, struct gpio_chip_info *ret)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(path);

	if (!chip)
		return negative_errno();
	snprintf(ret->path, sizeof(ret->path), "%s", path);
	snprintf(ret->name, sizeof(ret->name), "%s", gpiod_chip_name(chip));
	snprintf(ret->label, sizeof(ret->label), "%s", gpiod_chip_label(chip));
	ret->line_count = gpiod_chip_num_lines(chip);
	return 0;
}

int gpio_describe_line(const char *path, unsigned offset, struct gpio_line_info *ret)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_line *line = chip ? gpiod_chip_get_line(chip, offset) : NULL;

	if (!line)
		return negative_errno();
	*ret = (struct gpio_line_info){.offset = offset, .held = gpiod_line_is_used(line)};
	snprintf(ret->name, sizeof(ret->name), "%s", gpiod_line_name(line) ?: "");
	snprintf(ret->holder, sizeof(ret->holder), "%s", gpiod_line_consumer(line) ?: "");
	return 0;
}

int gpio_find_line(const char *path, const char *name)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_line *line = chip ? gpiod_chip_find_line(chip, name) : NULL;

	return line ? (int)gpiod_line_offset(line) : negative_errno();
}

int gpio_line_request(const char *path, unsigned offset, enum gpio_mode mode, const char *consumer,
		      struct gpio_line **ret)
{
	static const int biases[] = {
		[GPIO_INPUT_NO_BIAS] = GPIOD_LINE_REQUEST_FLAG_BIAS_DISABLE,
		[GPIO_INPUT_PULL_DOWN] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN,
		[GPIO_INPUT_PULL_UP] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
	};
	const struct gpiod_line_request_config config = {
		.consumer = consumer,
		.request_type = mode >= GPIO_INPUT	? GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES
				: mode == GPIO_AS_FOUND ? GPIOD_LINE_REQUEST_DIRECTION_AS_IS
							: GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
		.flags = biases[mode],
	};
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_line *line = chip ? gpiod_chip_get_line(chip, offset) : NULL;

	if (!line || gpiod_line_request(line, &config, mode == GPIO_OUTPUT_HIGH) < 0)
		return negative_errno();
	if (mode >= GPIO_INPUT && fcntl(gpiod_line_event_get_fd(line), F_SETFL, O_NONBLOCK) < 0)
		return negative_errno();
	*ret = malloc(sizeof(**ret));
	if (!*ret)
		return -ENOMEM;
	**ret = (struct gpio_line){.chip = TAKE_PTR(chip), .line = line};
	return 0;
}

void gpio_line_free(struct gpio_line *line)
{
	if (!line)
		return;
	gpiod_chip_close(line->chip);
	free(line);
}

int gpio_line_make_output(struct gpio_line *line, bool level)
{
	return gpiod_line_set_direction_output(line->line, level) < 0 ? negative_errno() : 0;
}

int gpio_line_set(struct gpio_line *line, bool level)
{
	return gpiod_line_set_value(line->line, level) < 0 ? negative_errno() : 0;
}

int gpio_line_get(struct gpio_line *line)
{
	int level = gpiod_line_get_value(line->line);

	return level < 0 ? negative_errno() : level;
}

int gpio_line_event_fd(struct gpio_line *line)
{
	return gpiod_line_event_get_fd(line->line);
}

int gpio_line_take_edges(struct gpio_line *line, struct gpio_edges *ret)
{
	struct gpiod_line_event events[EVENTS_MAX];
	int count = gpiod_line_event_read_multiple(line->line, events, EVENTS_MAX);

	*ret = (struct gpio_edges){0};
	if (count < 0)
		return errno == EAGAIN ? 0 : negative_errno();
	for (int i = 0; i < count; i++) {
		ret->rose |= events[i].event_type == GPIOD_LINE_EVENT_RISING_EDGE;
		ret->fell |= events[i].event_type == GPIOD_LINE_EVENT_FALLING_EDGE;
	}
	return 0;
}

#endif
