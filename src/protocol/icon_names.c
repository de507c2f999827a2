#include "protocol/icon_names.h"

#include <ctype.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "base/names.h"
#include "base/text.h"

#ifndef ICON_DIR /* ./configure --with-icon-dir */
#define ICON_DIR "/usr/share/python-qtawesome/fonts"
#endif

#define NAME_SIZE 64
#define CANDIDATES_MAX 768
#define WEATHER "weather"

/* JSON: {"name": "0xf01c9", ...}. Mapped on first use, for the life of the process. Searching its
 * text spares the parsing of thousands of names. */
static struct {
	const char *start, *end;
} map;

/* Later releases of QtAwesome put the font's version into the names of its files. */
static int find_file(const char *ending, char out[PATH_MAX], struct error *error)
{
	const char *directory = getenv("EPAPERD_ICON_DIR");
	glob_t found = {0};

	snprintf(out, PATH_MAX, "%s/materialdesignicons[6-9]-webfont%s",
		 directory ? directory : ICON_DIR, ending);
	bool exists = glob(out, 0, NULL, &found) == 0;
	if (exists)
		snprintf(out, PATH_MAX, "%s", found.gl_pathv[found.gl_pathc - 1]);
	globfree(&found);
	return exists ? 0
		      : error_set(error, -ENOENT,
				  "the icon font is not installed; on Debian: apt install "
				  "python-qtawesome-common");
}

int icon_font_path(char out[PATH_MAX], struct error *error)
{
	return find_file("*.ttf", out, error);
}

static int load(struct error *error)
{
	char path[PATH_MAX];
	struct stat status;

	if (map.start)
		return 0;
	int r = find_file("-charmap*.json", path, error);
	if (r < 0)
		return r;

	CLEANUP(close) int fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || fstat(fd, &status) < 0)
		return error_set(error, -ENOENT, "cannot read %.400s: %m", path);
	void *text = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (text == MAP_FAILED)
		return error_set(error, -ENOENT, "cannot read %.400s: %m", path);
	map.start = text;
	map.end = map.start + status.st_size;
	return 0;
}

/* Copies the next name after *cursor, which starts at the map's start. */
static bool next_name(const char **cursor, char out[NAME_SIZE])
{
	for (;;) {
		const char *open = memchr(*cursor, '"', (size_t)(map.end - *cursor));
		const char *close =
			open ? memchr(open + 1, '"', (size_t)(map.end - open - 1)) : NULL;
		if (!close || close + 1 == map.end)
			return false;

		size_t length = (size_t)(close - open - 1);
		*cursor = close + 1;
		if (close[1] == ':' && length < NAME_SIZE) {
			*(char *)mempcpy(out, open + 1, length) = '\0';
			return true;
		}
	}
}

static uint32_t character_of(const char *name)
{
	char key[NAME_SIZE + 3];
	char value[24] = {0};

	size_t length = (size_t)snprintf(key, sizeof(key), "\"%s\":", name);
	const char *found = memmem(map.start, (size_t)(map.end - map.start), key, length);
	if (!found)
		return 0;
	found += length;
	memcpy(value, found, MIN(sizeof(value) - 1, (size_t)(map.end - found)));
	return (uint32_t)strtoul(value + strspn(value, " \t\""), NULL, 16);
}

static const char *without_hyphens(char out[NAME_SIZE], const char *name)
{
	char *end = out;

	for (; *name; name++)
		if (*name != '-')
			*end++ = *name;
	*end = '\0';
	return out;
}

/* In lower case, with hyphens, and without "mdi:". Returns whether it had that. */
static bool clean_name(char out[NAME_SIZE], const char *name, const char *hyphens)
{
	char copy[NAME_SIZE];

	text_copy_line(copy, sizeof(copy), name);
	char *word = text_trim(copy);
	for (char *c = word; *c; c++)
		*c = strchr(hyphens, *c) ? '-' : (char)tolower((unsigned char)*c);

	bool has_prefix = strncmp(word, "mdi:", 4) == 0 || strncmp(word, "mdi-", 4) == 0;
	snprintf(out, NAME_SIZE, "%s", word + (has_prefix ? 4 : 0));
	return has_prefix;
}

/* Home Assistant's icon for a weather state, which a template may have put "weather-" before. */
static const char *weather_icon(const char *name, bool has_prefix)
{
	static const struct {
		const char *state, *icon;
	} states[] = {
		{"clearnight", "weather-night"},
		{"cloudy", "weather-cloudy"},
		{"exceptional", "alert-circle-outline"},
		{"fog", "weather-fog"},
		{"hail", "weather-hail"},
		{"lightning", "weather-lightning"},
		{"lightningrainy", "weather-lightning-rainy"},
		{"partlycloudy", "weather-partly-cloudy"},
		{"pouring", "weather-pouring"},
		{"rainy", "weather-rainy"},
		{"snowy", "weather-snowy"},
		{"snowyrainy", "weather-snowy-rainy"},
		{"sunny", "weather-sunny"},
		{"windy", "weather-windy"},
		{"windyvariant", "weather-windy-variant"},
	};
	char bare[NAME_SIZE];

	/* mdi:hail is someone who hails a taxi. */
	if (has_prefix && character_of(name))
		return NULL;
	without_hyphens(bare, name);
	int index =
		names_find(NAMES(states),
			   bare + (strncmp(bare, WEATHER, strlen(WEATHER)) ? 0 : strlen(WEATHER)));
	return index >= 0 ? states[index].icon : NULL;
}

/* Only names of about the same length, and alike at one end, are compared letter by letter. */
static int refuse(const char *name, struct error *error)
{
	char candidates[CANDIDATES_MAX][NAME_SIZE];
	const char *names[CANDIDATES_MAX];
	size_t length = strlen(name);
	size_t count = 0;

	for (const char *cursor = map.start;
	     length > 1 && count < CANDIDATES_MAX && next_name(&cursor, candidates[count]);) {
		const char *other = names[count] = candidates[count];
		size_t size = strlen(other);

		count += size >= 2 && size + 2 >= length && size <= length + 2 &&
			 (other[0] == name[0] || strcmp(other + size - 2, name + length - 2) == 0);
	}

	const char *nearest = names_nearest((struct names){names, count, sizeof(*names)}, name);
	if (nearest)
		return error_set(error, -EINVAL, "\"%s\" is not an icon; did you mean \"mdi:%s\"?",
				 name, nearest);
	return error_set(error, -EINVAL,
			 "\"%s\" is not an icon; the names are those of Material Design Icons, and "
			 "\"epctl icons WORD\" searches them",
			 name);
}

int icon_name_find(const char *name, uint32_t *ret, struct error *error)
{
	char word[NAME_SIZE];
	char other[NAME_SIZE];
	char bare[2][NAME_SIZE];

	int r = load(error);
	if (r < 0)
		return r;

	bool has_prefix = clean_name(word, name, "_ ");
	const char *weather = weather_icon(word, has_prefix);
	*ret = character_of(weather ? weather : word);
	without_hyphens(bare[0], word);
	for (const char *cursor = map.start; !*ret && next_name(&cursor, other);)
		if (other[0] == bare[0][0] && strcmp(without_hyphens(bare[1], other), bare[0]) == 0)
			*ret = character_of(other);
	return *ret ? 0 : refuse(word, error);
}

static bool holds_all(const char *name, const char *words)
{
	char bare[2][NAME_SIZE];

	without_hyphens(bare[0], name);
	without_hyphens(bare[1], words);
	for (char *rest = bare[1]; rest;)
		if (!strstr(bare[0], strsep(&rest, " ")))
			return false;
	return true;
}

int icon_names_search(const char *words, void (*found)(const char *name), struct error *error)
{
	char wanted[NAME_SIZE];
	char name[NAME_SIZE];
	int count = 0;

	int r = load(error);
	if (r < 0)
		return r;

	bool has_prefix = clean_name(wanted, words, "_");
	const char *weather = weather_icon(wanted, has_prefix);
	for (const char *cursor = map.start; next_name(&cursor, name);)
		if (holds_all(name, wanted) || (weather && strcmp(name, weather) == 0)) {
			found(name);
			count++;
		}
	return count > 0 ? count : refuse(wanted, error);
}
