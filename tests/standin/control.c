#include <linux/spi/spidev.h>
#include <math.h>
#include <string.h>

#include "panel/catalog.h"
#include "standin/kernel.h"

/* With the wrong wiring, every byte is one. */
#define LOGGED_BREACHES_MAX 20

static bool flag(const cJSON *object, const char *name)
{
	return cJSON_IsTrue(json_member(object, name));
}

static double number(const cJSON *object, const char *name, double fallback)
{
	const cJSON *value = json_member(object, name);

	return value ? value->valuedouble : fallback;
}

static const char *text(const cJSON *object, const char *name)
{
	return cJSON_GetStringValue(json_member(object, name)) ?: "";
}

static void take_bytes(const cJSON *array, uint8_t *ret, size_t size)
{
	const cJSON *byte;
	size_t count = 0;

	cJSON_ArrayForEach (byte, array)
		if (count < size)
			ret[count++] = (uint8_t)byte->valueint;
}

/* From {"chip": NAME, "offset": N}. */
static struct line *find_line(struct kernel *kernel, const cJSON *place)
{
	struct gpiochip *chip = gpio_find_chip(kernel, text(place, "chip"));
	unsigned offset = (unsigned)number(place, "offset", 0);

	return chip && offset < chip->line_count ? &chip->lines[offset] : NULL;
}

static void add_chip(struct kernel *kernel, const cJSON *description)
{
	struct gpiochip *chip = &kernel->chips[kernel->chip_count++];
	const cJSON *name;

	snprintf(chip->name, sizeof(chip->name), "%s", text(description, "name"));
	snprintf(chip->label, sizeof(chip->label), "%s", text(description, "label"));
	cJSON_ArrayForEach (name, json_member(description, "lines")) {
		struct line *line = &chip->lines[chip->line_count];

		if (chip->line_count == CHIP_LINES_MAX)
			break;
		snprintf(line->name, sizeof(line->name), "%s", name->valuestring);
		line->flags = GPIO_V2_LINE_FLAG_INPUT;
		line->offset = chip->line_count++;
	}
}

static void log_breach(void *userdata, const char *message)
{
	const struct kernel *kernel = userdata;

	if (kernel->device.model->report.breaches <= LOGGED_BREACHES_MAX)
		fprintf(stderr, "%s\n", message);
}

int control_set_up(struct kernel *kernel, const cJSON *setup, struct error *error)
{
	const cJSON *pins = json_member(setup, "pins"), *chip;
	struct config_sim sim = {.speed = number(setup, "speed", 0)};
	struct panel_facts facts;
	struct profile profile;
	int r = profile_load(text(setup, "panel"), &profile, error);

	if (r < 0)
		return r;
	cJSON_ArrayForEach (chip, json_member(setup, "chips"))
		if (kernel->chip_count < CHIPS_MAX)
			add_chip(kernel, chip);
	kernel->lines_float = flag(setup, "lines_float");
	kernel->spi = (struct spi_state){
		.bufsiz = (uint32_t)number(setup, "bufsiz", 4096),
		.mode = (uint32_t)number(setup, "spi_mode", 0),
		.modes_allowed = SPI_CPOL | SPI_CPHA | SPI_CS_HIGH |
				 (flag(setup, "bcm2835_spi") ? SPI_NO_CS | SPI_3WIRE : 0),
		.hz = 125000000, /* as a Raspberry Pi's device tree has it */
	};
	kernel->wires = (struct wires){
		.reset = find_line(kernel, json_member(pins, "reset")),
		.dc = find_line(kernel, json_member(pins, "dc")),
		.busy = find_line(kernel, json_member(pins, "busy")),
		.power = find_line(kernel, json_member(pins, "power")),
		.selects = {find_line(kernel, json_member(pins, "cs")),
			    find_line(kernel, json_member(pins, "cs2"))},
		.nine_bits = number(setup, "wires", 4) == 3,
		.busy_inverted = flag(setup, "busy_inverted"),
	};
	for (size_t i = 0; i < PANEL_CHIPS_MAX; i++)
		if (kernel->wires.selects[i])
			kernel->wires.selects[i]->pulled_up = true;

	snprintf(sim.png, sizeof(sim.png), "%s", text(setup, "png"));
	snprintf(sim.trace, sizeof(sim.trace), "%s", text(setup, "trace"));
	r = facts_from_profile(&profile, (int)number(setup, "x_offset", -1), &facts, error);
	if (r < 0)
		return r;
	return device_init(&kernel->device, &facts, &sim, (struct sim_logger){log_breach, kernel},
			   error);
}

static void set_faults(struct kernel *kernel, const cJSON *order)
{
	struct sim_faults faults = {
		.busy_stuck = flag(order, "busy_stuck"),
		.idle_in_sleep = flag(order, "idle_in_sleep"),
		.unplugged = flag(order, "unplugged"),
		.short_refresh = flag(order, "short_refresh"),
		.spi_error = flag(order, "spi_error"),
		.low_voltage = flag(order, "low_voltage"),
		.hv_not_ready = flag(order, "hv_not_ready"),
		.broken_panel = flag(order, "broken_panel"),
		.reads_low = flag(order, "reads_low"),
		.reads_high = flag(order, "reads_high"),
		.has_celsius = json_member(order, "celsius") != NULL,
		.celsius = number(order, "celsius", 0),
	};

	take_bytes(json_member(order, "user_id"), faults.user_id, sizeof(faults.user_id));
	model_set_faults(kernel->device.model, &faults);
}

void control_obey(struct kernel *kernel, const cJSON *order)
{
	const cJSON *faults = json_member(order, "faults"), *hold = json_member(order, "hold");
	struct line *line = find_line(kernel, hold);

	if (faults)
		set_faults(kernel, faults);
	if (json_member(order, "hold_refresh")) {
		kernel->device.holds_refresh = flag(order, "hold_refresh");
		device_look(&kernel->device);
	}
	if (json_member(order, "eeprom")) {
		kernel->eeprom.present = true;
		memset(kernel->eeprom.bytes, 0xff, EEPROM_SIZE);
		take_bytes(json_member(order, "eeprom"), kernel->eeprom.bytes, EEPROM_SIZE);
	}
	if (line) {
		line->held = json_member(hold, "consumer") != NULL;
		snprintf(line->consumer, sizeof(line->consumer), "%s", text(hold, "consumer"));
	}
}

static void describe_machine(const struct kernel *kernel, cJSON *report)
{
	cJSON *held = cJSON_AddObjectToObject(report, "held");
	unsigned open_files = 0;

	for (size_t i = 0; i < FILES_MAX; i++) {
		const struct file *file = &kernel->files[i];

		open_files += file->kind != FILE_UNUSED;
		for (unsigned j = 0; j < file->line_count; j++)
			cJSON_AddNumberToObject(held, file->lines[j]->consumer,
						file->lines[j]->offset);
	}
	cJSON_AddNumberToObject(report, "open_files", open_files);
	cJSON_AddNumberToObject(report, "eeprom_writes", kernel->eeprom.writes);
	cJSON_AddNumberToObject(report, "spi_mode", kernel->spi.mode);
	cJSON_AddNumberToObject(report, "messages", kernel->spi.messages);
	cJSON_AddNumberToObject(report, "largest_message", kernel->spi.largest_message);
}

static cJSON *make_report(const struct kernel *kernel)
{
	static const char *const powers[] = {"off", "reset", "awake", "deep sleep"};
	static const char *const waveforms[] = {"full", "fast", "grey", "partial"};
	const struct model *model = kernel->device.model;
	cJSON *report = cJSON_CreateObject();
	struct sim_report sim;

	model_get_report(model, &sim);
	cJSON_AddNumberToObject(report, "breaches", sim.breaches);
	cJSON_AddStringToObject(report, "last_breach", sim.last_breach);
	cJSON_AddBoolToObject(report, "asleep", sim.asleep);
	cJSON_AddBoolToObject(report, "high_voltage", sim.high_voltage);
	cJSON_AddStringToObject(report, "power", powers[model_power(model)]);
	cJSON_AddBoolToObject(report, "refreshing", sim.refreshing);
	cJSON_AddNumberToObject(report, "full", sim.full_refreshes);
	cJSON_AddNumberToObject(report, "partial", sim.partial_refreshes);
	cJSON_AddNumberToObject(report, "resets", sim.resets);
	cJSON_AddStringToObject(report, "border",
				sim.border == SIM_BORDER_UNDRIVEN
					? "undriven"
					: model->facts.palette.inks[sim.border].name);
	cJSON_AddStringToObject(report, "waveform", waveforms[sim.waveform]);
	cJSON_AddNumberToObject(report, "breach_kinds", sim.breach_kinds);
	/* cJSON writes NAN as null. */
	cJSON_AddNumberToObject(report, "vcom_register",
				sim.vcom_register < 0 ? NAN : (double)sim.vcom_register);
	cJSON_AddNumberToObject(report, "waveform_celsius", sim.waveform_celsius);
	describe_machine(kernel, report);
	return report;
}

void control_report(const struct kernel *kernel, FILE *out)
{
	CLEANUP(cJSON_Delete) cJSON *report = make_report(kernel);
	CLEANUP(free) char *line = cJSON_PrintUnformatted(report);

	fprintf(out, "%s\n", line ?: "null");
	fflush(out);
}
