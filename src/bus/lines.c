#include "bus/lines.h"

#include <stdio.h>
#include <string.h>

#include "bus/pins.h"

static const char *const role_names[ROLE_COUNT] = {"busy", "reset", "power", "dc", "cs", "cs2"};

const char *role_name(enum role role)
{
	return role_names[role];
}

/* The role before `role` that has the same line, or -ENOENT. */
static int find_twin(const struct pin_place places[ROLE_COUNT], size_t role)
{
	for (size_t other = 0; other < role; other++)
		if (strcmp(places[other].chip.name, places[role].chip.name) == 0 &&
		    places[other].line.offset == places[role].line.offset)
			return (int)other;
	return -ENOENT;
}

static int find_line(const struct config_bus *config, const struct config_pin *pin,
		     struct pin_place places[ROLE_COUNT], size_t role, struct error *error)
{
	struct pin_place *place = &places[role];
	char key[16];

	snprintf(key, sizeof(key), "bus.%s", role_names[role]);
	int r = pins_find(config, pin, key, place, error);
	if (r == 0)
		r = pins_check_free(place, key, error);
	if (r < 0)
		return r;

	int twin = find_twin(places, role);
	if (twin >= 0)
		return error_set(error, -EINVAL,
				 "bus.%s and %s are both line %u of %s; give each its own",
				 role_names[twin], key, place->line.offset, place->chip.name);
	return 0;
}

/* Finds every line, and sees that it is free, before any is touched. */
static int find_lines(const struct config_bus *config, struct pin_place places[ROLE_COUNT],
		      struct error *error)
{
	bool own_cs = config->cs.kind != PIN_NONE;
	const struct config_pin *pins[ROLE_COUNT] = {
		&config->busy,
		&config->reset,
		&config->power,
		&config->dc,
		own_cs ? &config->cs : &config->board_cs,
		&config->cs2,
	};

	for (size_t role = 0; role < ROLE_COUNT; role++) {
		bool only_if_free =
			(role == ROLE_DC && config->wires == 3) || (role == ROLE_CS && !own_cs);

		if (pins[role]->kind == PIN_NONE)
			continue;
		int r = find_line(config, pins[role], places, role, only_if_free ? NULL : error);
		if (r < 0 && !only_if_free)
			return r;
		if (r < 0)
			places[role] = (struct pin_place){0};
	}
	return 0;
}

static int request_line(struct gpio_line **line, enum role role, const struct pin_place *place,
			enum gpio_mode mode, struct error *error)
{
	char consumer[GPIO_NAME_SIZE];
	int r;

	snprintf(consumer, sizeof(consumer), "epaperd-%s", role_names[role]);
	r = gpio_line_request(place->chip.path, place->line.offset, mode, consumer, line);
	if (r == 0 && mode == GPIO_AS_FOUND) {
		r = gpio_line_get(*line);
		if (r >= 0)
			r = gpio_line_make_output(*line, r != 0);
	}
	if (r < 0)
		return error_set(
			error, r == -EBUSY ? r : -EINVAL,
			"bus.%s: cannot claim line %u of %s (%s): %s; %s", role_names[role],
			place->line.offset, place->chip.name, place->chip.label, strerror(-r),
			role == ROLE_BUSY && r != -EBUSY
				? "it needs a pin with interrupts, and one without bias needs "
				  "bus.busy_bias = as-is"
				: "`gpioinfo` shows whether something else uses the pin");
	return 0;
}

int lines_claim(const struct config_bus *config, struct gpio_line *lines[ROLE_COUNT],
		struct error *error)
{
	static const enum gpio_mode inputs[] = {
		[BIAS_PULL_DOWN] = GPIO_INPUT_PULL_DOWN,
		[BIAS_PULL_UP] = GPIO_INPUT_PULL_UP,
		[BIAS_NONE] = GPIO_INPUT_NO_BIAS,
		[BIAS_AS_IS] = GPIO_INPUT,
	};
	const enum gpio_mode modes[ROLE_COUNT] = {
		[ROLE_BUSY] = inputs[config->busy_bias],
		[ROLE_RESET] = GPIO_AS_FOUND,
		[ROLE_POWER] = GPIO_AS_FOUND,
		[ROLE_DC] = GPIO_OUTPUT_LOW,
		[ROLE_CS] = GPIO_OUTPUT_HIGH,
		[ROLE_CS2] = GPIO_OUTPUT_HIGH,
	};
	struct pin_place places[ROLE_COUNT] = {0};
	int r = find_lines(config, places, error);

	for (enum role role = 0; r == 0 && role < ROLE_COUNT; role++)
		if (places[role].chip.path[0])
			r = request_line(&lines[role], role, &places[role], modes[role], error);
	return r;
}
