#include "bridge/settings.h"

#include <stdio.h>
#include <string.h>

#include "base/argv.h"
#include "base/ini.h"
#include "base/io.h"
#include "base/parse.h"
#include "base/paths.h"
#include "base/text.h"

#define SECRET_BYTES_MOST 65536
#define SETTINGS_MOST 32

#define COMMON(field) offsetof(struct common_settings, field)

static const struct setting common[] = {
	{"socket", SETTING_TEXT, COMMON(socket), "PATH", NULL, "the daemon's socket"},
	{"panel", SETTING_TEXT, COMMON(panel), "NAME", NULL, "serve epaperd@NAME.service"},
	{"config", SETTING_TEXT, COMMON(config), "FILE", NULL, "read settings from this file"},
};

/* The program's settings, then the common ones. */
struct table {
	struct setting rows[SETTINGS_MOST];
	size_t count;
};

static struct table table_of(const struct program *program)
{
	struct table table = {.count = program->setting_count + ARRAY_SIZE(common)};

	memcpy(table.rows, program->settings, program->setting_count * sizeof(struct setting));
	memcpy(table.rows + program->setting_count, common, sizeof(common));
	return table;
}

static struct names table_names(const struct table *table)
{
	return (struct names){table->rows, table->count, sizeof(table->rows[0])};
}

static int store(const struct setting *setting, const char *text, void *values, struct error *error)
{
	void *field = (char *)values + setting->offset;

	switch (setting->type) {
	case SETTING_BOOL:
		return parse_bool(text, field, error);
	case SETTING_PORT:
		return parse_int(text, 1, UINT16_MAX, field, error);
	case SETTING_DURATION:
		return parse_duration(text, field, error);
	case SETTING_TEXT:
		break;
	}
	char **string = field;
	free(*string);
	*string = *text ? strdup(text) : NULL;
	return *text && !*string ? error_no_memory(error) : 0;
}

static int refuse_secret(const struct table *table, const char *name, struct error *error)
{
	char file_name[64];

	snprintf(file_name, sizeof(file_name), "%s-file", name);
	if ((name_equal(name, "token") || name_equal(name, "password")) &&
	    names_find(table_names(table), file_name) >= 0)
		return error_set(
			error, -EINVAL,
			"others could read a %s given here; put it in a file, and name that "
			"with %s",
			name, file_name);
	return 0;
}

struct file_reader {
	const struct table *table;
	void *values;
};

static int on_entry(void *userdata, const struct ini_entry *entry, struct error *error)
{
	const struct file_reader *reader = userdata;
	const struct table *table = reader->table;
	const char *key = entry->key;

	if (!key)
		return error_set(error, -EINVAL, "this file has no sections");
	if (refuse_secret(table, key, error) < 0)
		return -EINVAL;
	int index = names_lookup(table_names(table), key, "a key", error);
	if (index < 0)
		return index;
	const struct setting *setting = &table->rows[index];
	if (setting->offset == COMMON(config) || setting->offset == COMMON(panel))
		return error_set(error, -EINVAL, "%s picks the file, so it can only be a flag",
				 setting->name);
	int r = store(setting, entry->value, reader->values, error);
	return r < 0 ? error_prefix(error, r, "%s", setting->name) : 0;
}

static int read_file(const struct table *table, const char *path, void *values, struct error *error)
{
	return ini_parse_flat_file(path, on_entry, &(struct file_reader){table, values}, error);
}

/* PROGRAM.conf or PROGRAM@PANEL.conf, beside the user's epaperd.conf or else the system's. */
static int read_config(const struct program *program, const struct table *table,
		       struct common_settings *values, struct error *error)
{
	char name[NAME_MAX];
	char path[PATH_MAX];

	if (values->config)
		return read_file(table, values->config, values, error);
	snprintf(name, sizeof(name), "%s%s%s", program->name, values->panel ? "@" : "",
		 values->panel ? values->panel : "");
	paths_config(name, true, path);
	if (access(path, F_OK) < 0)
		paths_config(name, false, path);
	return access(path, F_OK) < 0 && errno == ENOENT ? 0
							 : read_file(table, path, values, error);
}

/* Returns 1 to go on, or 0 with *ret_asked set to "help" or "version". */
static int read_flags(const struct table *table, int argc, char **argv, void *values,
		      const char **ret_asked, struct error *error)
{
	struct flag flags[SETTINGS_MOST + 2];
	struct argv_reader reader = {{flags, table->count + 2, sizeof(flags[0])},
				     .rest = argv + MIN(argc, 1)};
	struct argv_item item;
	int r = 0;

	for (size_t i = 0; i < table->count; i++)
		flags[i] = (struct flag){table->rows[i].name, table->rows[i].argument,
					 .is_switch = table->rows[i].type == SETTING_BOOL};
	flags[table->count] = (struct flag){"help", .letter = 'h'};
	flags[table->count + 1] = (struct flag){.name = "version"};

	while ((r = argv_next(&reader, &item, error)) > 0) {
		if (!item.flag)
			return error_set(error, -EINVAL, "\"%s\" is not a flag; see --help",
					 item.value);
		if (item.index >= table->count) {
			*ret_asked = item.flag->name;
			return 0;
		}
		r = store(&table->rows[item.index], item.value, values, error);
		if (r < 0)
			return error_prefix(error, r, "--%s", item.flag->name);
	}
	if (r < 0)
		refuse_secret(table, reader.name, error);
	return r < 0 ? r : 1;
}

static void print_help(const struct program *program, const struct table *table)
{
	printf("Usage: %s [FLAG]...\n%s\n\n", program->name, program->summary);
	for (const struct setting *row = table->rows; row < table->rows + table->count; row++) {
		char flag[64];

		snprintf(flag, sizeof(flag), "--%s%s %s", row->argument ? "" : "[no-]", row->name,
			 row->argument ? row->argument : "");
		printf("  %-26s %s", flag, row->help);
		if (row->fallback)
			printf(" (%s)", row->fallback);
		putchar('\n');
	}
	printf("  %-26s print the version\n\n%s\nSee %s(8).\n", "--version", program->examples,
	       program->name);
}

int settings_load(const struct program *program, int argc, char **argv,
		  struct common_settings *values, struct error *error)
{
	struct table table = table_of(program);
	const char *asked = NULL;
	int r = 0;

	for (size_t i = 0; i < table.count && r >= 0; i++)
		if (table.rows[i].fallback)
			r = store(&table.rows[i], table.rows[i].fallback, values, error);
	/* The flags say which file to read, and then override it. */
	if (r >= 0)
		r = read_flags(&table, argc, argv, values, &asked, error);
	if (asked && strcmp(asked, "help") == 0)
		print_help(program, &table);
	else if (asked)
		printf("%s %s\n", program->name, PACKAGE_VERSION);
	if (r <= 0)
		return r;
	r = read_config(program, &table, values, error);
	return r < 0 ? r : read_flags(&table, argc, argv, values, &asked, error);
}

void settings_free(const struct program *program, struct common_settings *values)
{
	struct table table = table_of(program);

	for (size_t i = 0; i < table.count; i++)
		if (table.rows[i].type == SETTING_TEXT)
			store(&table.rows[i], "", values, NULL);
}

static int read_text(const char *path, char **ret, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};

	int r = io_read_file(path, SECRET_BYTES_MOST, &bytes);
	if (r >= 0)
		r = text_decode(bytes.data, bytes.length, ret);
	return r < 0 ? error_set(error, r, "cannot read %s: %s", path, strerror(-r)) : 0;
}

char *credential_path(const char *name)
{
	const char *directory = getenv("CREDENTIALS_DIRECTORY");
	CLEANUP(free) char *text = NULL;
	char path[PATH_MAX];

	if (!directory)
		return NULL;
	snprintf(path, sizeof(path), "%s/%s", directory, name);
	int r = read_text(path, &text, NULL);
	return r == -ENOENT || (r >= 0 && *text_trim(text) == '\0') ? NULL : strdup(path);
}

int secret_read(const char *path, char **ret, struct error *error)
{
	CLEANUP(free) char *text = NULL;

	int r = read_text(path, &text, error);
	if (r < 0)
		return r;
	const char *secret = text_trim(text);
	if (*secret == '\0' || strchr(secret, '\n'))
		return error_set(error, -EINVAL,
				 "%s %s; it must hold the secret alone, on one line", path,
				 *secret ? "has several lines" : "is empty");
	*ret = strdup(secret);
	return *ret ? 0 : error_no_memory(error);
}
