/* The little that is needed of libgpiod, the same for its versions 1 and 2. Each function returns
 * a negative errno on failure; the caller words the message. */
#pragma once

#include <stdbool.h>

#include "base/util.h"

#define GPIO_NAME_SIZE 32
#define GPIO_PATH_SIZE 512

struct gpio_chip_info {
	char path[GPIO_PATH_SIZE];
	char name[GPIO_NAME_SIZE];  /* gpiochip0 */
	char label[GPIO_NAME_SIZE]; /* pinctrl-bcm2835 */
	unsigned line_count;
};

struct gpio_line_info {
	unsigned offset;
	char name[GPIO_NAME_SIZE]; /* may be empty */
	bool held;
	char holder[GPIO_NAME_SIZE]; /* empty if it gave no name */
};

enum gpio_mode {
	GPIO_AS_FOUND, /* direction and level stay, until gpio_line_make_output() */
	GPIO_OUTPUT_LOW,
	GPIO_OUTPUT_HIGH,
	/* Inputs that report both edges. */
	GPIO_INPUT,
	GPIO_INPUT_NO_BIAS,
	GPIO_INPUT_PULL_DOWN,
	GPIO_INPUT_PULL_UP,
};

struct gpio_edges {
	bool rose, fell;
};

/* Such as "2.2.1". */
const char *gpio_library_version(void);

int gpio_describe_chip(const char *path, struct gpio_chip_info *ret);
int gpio_describe_line(const char *path, unsigned offset, struct gpio_line_info *ret);
/* The offset of the first line with that name, or -ENOENT. */
int gpio_find_line(const char *path, const char *name);

/* A line that this process holds. */
struct gpio_line;

/* `consumer` is the name that others see. The caller frees *ret with gpio_line_free(). */
int gpio_line_request(const char *path, unsigned offset, enum gpio_mode mode, const char *consumer,
		      struct gpio_line **ret);
void gpio_line_free(struct gpio_line *line); /* may be NULL */

int gpio_line_make_output(struct gpio_line *line, bool level);
int gpio_line_set(struct gpio_line *line, bool level);
int gpio_line_get(struct gpio_line *line); /* 0 or 1 */

/* For an input: readable while edges wait. The line keeps it. */
int gpio_line_event_fd(struct gpio_line *line);
/* Takes the edges that wait, up to as many as the kernel queues, and never blocks. */
int gpio_line_take_edges(struct gpio_line *line, struct gpio_edges *ret);
