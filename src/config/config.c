#include "config/config.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/ini.h"
#include "base/text.h"
#include "config/boards.h"
#include "config/config_keys.h"

#define KEY_SIZE 200
#define SECTIONS_MAX 16

struct loader {
	struct config *config;
	const char *directory; /* of the file, or NULL */
};

static int section_length(const char *key)
{
	return (int)strcspn(key, ".");
}

static bool same_section(const char *a, const char *b)
{
	return strncmp(a, b, (size_t)section_length(a) + 1) == 0;
}

static const char *short_name(const char *key)
{
	const char *dot = strchr(key, '.');

	return dot ? dot + 1 : key;
}

static int check_section(const char *section, struct error *error)
{
	char text[SECTIONS_MAX][CONFIG_NAME_SIZE];
	const char *sections[SECTIONS_MAX];
	size_t count = 0;

	for (size_t i = 0; i < config_key_names.count && count < SECTIONS_MAX; i++) {
		const char *key = config_keys[i].name;
		if (i > 0 && same_section(key, config_keys[i - 1].name))
			continue;
		snprintf(text[count], sizeof(text[count]), "%.*s", section_length(key), key);
		sections[count] = text[count];
		count++;
	}
	return names_lookup((struct names){sections, count, sizeof(sections[0])}, section,
			    "a section", error);
}

static int unknown_key(const char *name, struct error *error)
{
	const char *siblings[64];
	size_t count = 0;
	const char *elsewhere = NULL;

	for (size_t i = 0; i < config_key_names.count; i++) {
		const char *key = config_keys[i].name;
		if (same_section(key, name))
			siblings[count++] = short_name(key);
		else if (!elsewhere && name_equal(short_name(key), short_name(name)))
			elsewhere = key;
	}
	if (elsewhere)
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not a key; did you mean \"%s\", under [%.*s]?", name,
				 elsewhere, section_length(elsewhere), elsewhere);
	if (count > 0) {
		char what[CONFIG_NAME_SIZE];
		snprintf(what, sizeof(what), "a key of [%.*s]", section_length(name), name);
		(void)names_lookup((struct names){siblings, count, sizeof(siblings[0])},
				   short_name(name), what, error);
	} else {
		(void)names_lookup(config_key_names, name, "a key of epaperd.conf(5)", error);
	}
	return -EINVAL;
}

static int set_key(struct config *config, const char *name, const char *value,
		   const char *directory, struct error *error)
{
	char path[PATH_MAX + CONFIG_PATH_SIZE];

	int index = names_find(config_key_names, name);
	if (index < 0)
		return unknown_key(name, error);

	const struct config_key *key = &config_keys[index];
	bool is_path = key->type == VALUE_PATH || (key->type == VALUE_MODEL && strchr(value, '/'));
	bool optional = key->type == VALUE_PATH && !*key->fallback;
	if (optional && name_equal(value, "none"))
		value = "";
	if (is_path && directory && *value && *value != '/') {
		snprintf(path, sizeof(path), "%s/%s", directory, value);
		value = path;
	}

	int r = config_value_parse(key, *value ? value : key->fallback, config, error);
	if (r < 0)
		return error_prefix(error, r, "%s", key->name);
	config->given &= ~(UINT64_C(1) << index);
	config->given |= (uint64_t)(*value != '\0') << index;
	return 0;
}

void config_init(struct config *config)
{
	memset(config, 0, sizeof(*config));
	for (size_t i = 0; i < config_key_names.count; i++)
		(void)config_value_parse(&config_keys[i], config_keys[i].fallback, config, NULL);
}

static int on_entry(void *userdata, const struct ini_entry *entry, struct error *error)
{
	const struct loader *loader = userdata;
	char name[KEY_SIZE];

	if (!entry->key)
		return check_section(entry->section, error);
	/* SECTION.KEY, as the manual and -o write it, stands in any section. */
	bool whole = strchr(entry->key, '.') || !*entry->section;
	snprintf(name, sizeof(name), "%s%s%s", whole ? "" : entry->section, whole ? "" : ".",
		 entry->key);
	return set_key(loader->config, name, entry->value, loader->directory, error);
}

int config_parse(struct config *config, const char *name, const void *data, size_t length,
		 struct error *error)
{
	struct loader loader = {config, NULL};

	return ini_parse(name, data, length, on_entry, &loader, error);
}

int config_load(struct config *config, const char *path, struct error *error)
{
	const char *slash = strrchr(path, '/');
	char directory[PATH_MAX];

	snprintf(directory, sizeof(directory), "%.*s", slash ? (int)(slash - path) : 0, path);
	struct loader loader = {config, slash ? directory : NULL};
	return ini_parse_file(path, on_entry, &loader, error);
}

int config_set(struct config *config, const char *key, const char *value, struct error *error)
{
	return set_key(config, key, value, NULL, error);
}

int config_override(struct config *config, const char *assignment, struct error *error)
{
	CLEANUP(free) char *copy = strdup(assignment);
	if (!copy)
		return error_no_memory(error);

	char *equals = strchr(copy, '=');
	if (!equals)
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not SECTION.KEY=VALUE, such as panel.rotate=90",
				 assignment);
	*equals = '\0';
	return config_set(config, text_trim(copy), text_trim(equals + 1), error);
}

bool config_given(const struct config *config, const char *key)
{
	int index = names_find(config_key_names, key);

	return index >= 0 && (config->given >> index & 1);
}

static bool same_line(const struct config_pin *a, const struct config_pin *b)
{
	return a->kind != PIN_NONE && a->kind == b->kind && a->offset == b->offset &&
	       strcmp(a->chip, b->chip) == 0 && name_equal(a->name, b->name);
}

static struct config_pin board_pin(int number)
{
	return number == BOARD_NO_PIN
		       ? (struct config_pin){.kind = PIN_NONE}
		       : (struct config_pin){.kind = PIN_OFFSET, .offset = (unsigned)number};
}

static int finish_pins(struct config *config, struct error *error)
{
	struct config_bus *bus = &config->bus;
	const struct board *board = &boards[MAX(names_find(board_names, bus->board), 0)];
	bool has_two_selects = board->cs2 != BOARD_NO_PIN;
	const struct {
		const char *key;
		struct config_pin *pin;
		int preset;
		bool needed;
	} pins[] = {
		{"bus.reset", &bus->reset, board->reset, true},
		{"bus.dc", &bus->dc, board->dc, bus->wires == 4},
		{"bus.busy", &bus->busy, board->busy, true},
		{"bus.power", &bus->power, board->power, false},
		{"bus.cs", &bus->cs, has_two_selects ? board->cs : BOARD_NO_PIN, false},
		{"bus.cs2", &bus->cs2, board->cs2, false},
	};
	char text[CONFIG_PIN_TEXT_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(pins); i++)
		if (!config_given(config, pins[i].key))
			*pins[i].pin = board_pin(pins[i].preset);
	/* With three wires D/C is only held low, so its line may have a better use. */
	for (size_t i = 0; bus->wires == 3 && i < ARRAY_SIZE(pins); i++)
		if (pins[i].pin != &bus->dc && same_line(pins[i].pin, &bus->dc))
			bus->dc = board_pin(BOARD_NO_PIN);
	bus->board_cs = board_pin(bus->cs.kind == PIN_NONE && strcmp(bus->spi, BOARD_SPI) == 0
					  ? board->cs
					  : BOARD_NO_PIN);

	for (size_t i = 0; i < ARRAY_SIZE(pins); i++) {
		if (pins[i].needed && pins[i].pin->kind == PIN_NONE)
			return error_set(error, -EINVAL,
					 "%s has no pin, and the panel needs that wire; set it, or "
					 "choose a bus.board that has it",
					 pins[i].key);
		for (size_t j = 0; j < i; j++) {
			if (!same_line(pins[i].pin, pins[j].pin))
				continue;
			const char *preset =
				config_given(config, pins[i].key) ? pins[j].key : pins[i].key;
			config_format_pin(text, pins[i].pin);
			if (config_given(config, preset))
				return error_set(error, -EINVAL,
						 "%s and %s are both %s; each needs its own line",
						 pins[j].key, pins[i].key, text);
			return error_set(
				error, -EINVAL,
				"%s and %s are both %s; %s comes from bus.board = %s, so set "
				"it too, or choose another board",
				pins[j].key, pins[i].key, text, preset, board->name);
		}
	}
	return 0;
}

int config_finish(struct config *config, struct error *error)
{
	int r = finish_pins(config, error);
	if (r < 0)
		return r;
	if (!*config->panel.model)
		return error_set(
			error, -EINVAL,
			"panel.model is not set; run \"sudo epctl setup\", or pass --panel "
			"with a name from \"epaperd --list-panels\"");
	if (config->bus.backend == BACKEND_UNSET)
		return error_set(
			error, -EINVAL,
			"bus.backend is not set; set it, or pass --backend, as spidev for a "
			"real panel or sim for the simulator");
	if (config->bus.readback && config->bus.wires == 3)
		return error_set(
			error, -EINVAL,
			"bus.readback needs bus.wires = 4; with three wires, set it to no");
	if (config->temperature.source == TEMPERATURE_FILE && !*config->temperature.file)
		return error_set(error, -EINVAL,
				 "temperature.source is file, but temperature.file is not set");
	return 0;
}

const char *config_difference(const struct config *a, const struct config *b, const char *prefix)
{
	char text_a[CONFIG_PATH_SIZE];
	char text_b[CONFIG_PATH_SIZE];

	for (const struct config_key *key = config_keys; key < config_keys + config_key_names.count;
	     key++)
		if (strncmp(key->name, prefix, strlen(prefix)) == 0 &&
		    strcmp(config_value_format(key, a, text_a),
			   config_value_format(key, b, text_b)) != 0)
			return key->name;
	return NULL;
}

int config_format(const struct config *config, struct buffer *out)
{
	char value[CONFIG_PATH_SIZE];
	int r = 0;

	for (size_t i = 0; i < config_key_names.count && r >= 0; i++) {
		const char *key = config_keys[i].name;
		if (i == 0 || !same_section(key, config_keys[i - 1].name))
			r = buffer_printf(out, "%s[%.*s]\n", i ? "\n" : "", section_length(key),
					  key);
		config_value_format(&config_keys[i], config, value);
		const char *quote = ini_quote_for(value);
		if (r >= 0)
			r = buffer_printf(out, "%s =%s%s%s%s\n", short_name(key), *value ? " " : "",
					  quote, value, quote);
	}
	return r;
}

int config_list_keys(struct buffer *out)
{
	int r = 0;

	for (size_t i = 0; i < config_key_names.count && r >= 0; i++)
		r = buffer_printf(out, "%s\t%s\t%s\n", config_keys[i].name, config_keys[i].fallback,
				  config_keys[i].help);
	return r;
}
