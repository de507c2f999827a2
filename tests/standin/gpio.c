#include <string.h>
#include <sys/socket.h>

#include "base/clock.h"
#include "standin/kernel.h"

#define DIRECTIONS (GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_OUTPUT)
#define EDGES (GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING)
#define BIASES                                                                                     \
	(GPIO_V2_LINE_FLAG_BIAS_PULL_UP | GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN |                       \
	 GPIO_V2_LINE_FLAG_BIAS_DISABLED)

struct gpiochip *gpio_find_chip(struct kernel *kernel, const char *name)
{
	for (unsigned i = 0; i < kernel->chip_count; i++)
		if (strcmp(kernel->chips[i].name, name) == 0)
			return &kernel->chips[i];
	return NULL;
}

static int check_configs(const struct line_config *configs, unsigned count)
{
	for (unsigned i = 0; i < count; i++) {
		uint64_t flags = configs[i].flags, bias = flags & BIASES;

		if (flags & ~(uint64_t)(DIRECTIONS | EDGES | BIASES))
			return -EOPNOTSUPP; /* the kernel has more, which are not modelled */
		if ((flags & DIRECTIONS) == DIRECTIONS || bias & (bias - 1) ||
		    (flags & EDGES && !(flags & GPIO_V2_LINE_FLAG_INPUT)) ||
		    (bias && !(flags & DIRECTIONS)))
			return -EINVAL;
	}
	return 0;
}

int gpio_configure(struct file *file, const struct line_config *configs)
{
	int r = check_configs(configs, file->line_count);

	for (unsigned i = 0; r == 0 && i < file->line_count; i++) {
		struct line *line = file->lines[i];

		if (!(configs[i].flags & DIRECTIONS))
			continue;
		line->flags = configs[i].flags;
		line->value = configs[i].value;
		if (line->flags & BIASES)
			line->pulled_up = line->flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
	}
	return r;
}

int gpio_claim(struct file *file, const struct file *chip, const uint32_t *offsets, unsigned count,
	       const char *consumer, const struct line_config *configs)
{
	int r = count == 0 || count > GPIO_V2_LINES_MAX ? -EINVAL : check_configs(configs, count);

	if (r < 0)
		return r;
	for (unsigned i = 0; i < count; i++) {
		if (offsets[i] >= chip->chip->line_count)
			return -EINVAL;
		file->lines[i] = &chip->chip->lines[offsets[i]];
		if (file->lines[i]->held)
			return -EBUSY;
		for (unsigned j = 0; j < i; j++)
			if (offsets[j] == offsets[i])
				return -EBUSY;
	}
	file->line_count = count;
	for (unsigned i = 0; i < count; i++) {
		file->lines[i]->held = true;
		snprintf(file->lines[i]->consumer, GPIO_MAX_NAME_SIZE, "%.31s",
			 consumer[0] ? consumer : "?");
	}
	return gpio_configure(file, configs);
}

void gpio_release(struct kernel *kernel, struct file *file)
{
	for (unsigned i = 0; i < file->line_count; i++) {
		struct line *line = file->lines[i];

		line->held = false;
		line->consumer[0] = '\0';
		line->flags =
			kernel->lines_float ? GPIO_V2_LINE_FLAG_INPUT : line->flags & DIRECTIONS;
	}
	file->line_count = 0;
}

static void send_event(struct file *file, const struct line *line, bool rising)
{
	uint64_t now_ns = clock_now_us(CLOCK_MONOTONIC) * 1000;
	struct gpioevent_data first = {0};
	struct gpio_v2_line_event second = {
		.timestamp_ns = now_ns,
		.id = rising ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE,
		.offset = line->offset,
	};

	first.timestamp = now_ns;
	first.id = rising ? GPIOEVENT_EVENT_RISING_EDGE : GPIOEVENT_EVENT_FALLING_EDGE;
	second.seqno = second.line_seqno = ++file->event_count;
	if (file->kind == FILE_V1_EVENT)
		send(file->fd, &first, sizeof(first), MSG_DONTWAIT);
	else
		send(file->fd, &second, sizeof(second), MSG_DONTWAIT);
}

void gpio_send_edge(struct kernel *kernel, const struct line *line, bool rising)
{
	if (!(line->flags &
	      (rising ? GPIO_V2_LINE_FLAG_EDGE_RISING : GPIO_V2_LINE_FLAG_EDGE_FALLING)))
		return;
	for (size_t i = 0; i < FILES_MAX; i++)
		for (unsigned j = 0; j < kernel->files[i].line_count; j++)
			if (kernel->files[i].lines[j] == line)
				send_event(&kernel->files[i], line, rising);
}
