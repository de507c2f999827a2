/* From a model or an alias to its file, and to the files that it builds on. */
#include "panel/catalog.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/ini.h"
#include "base/names.h"
#include "base/paths.h"
#include "panel/family.h"

#define ENDING ".conf"
#define ENDING_LENGTH (sizeof(ENDING) - 1)
#define FOLDER_COUNT 3
#define BASES_MAX 8

struct entry {
	char *model; /* first, for struct names */
	char *path;
};

/* Each model once, the user's own first. */
struct catalog {
	struct entry *entries;
	size_t count;
	const char *skipped; /* a file to leave out, or NULL */
};

static void catalog_clear_cleanup(struct catalog *catalog)
{
	for (size_t i = 0; i < catalog->count; i++) {
		free(catalog->entries[i].model);
		free(catalog->entries[i].path);
	}
	free(catalog->entries);
}

static struct names catalog_models(const struct catalog *catalog)
{
	return (struct names){catalog->entries, catalog->count, sizeof(struct entry)};
}

static bool has_ending(const char *name)
{
	size_t length = strlen(name);

	return length > ENDING_LENGTH && strcasecmp(name + length - ENDING_LENGTH, ENDING) == 0;
}

static bool is_same_file(const char *a, const char *b)
{
	struct stat first, second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

static int catalog_add(struct catalog *catalog, const char *directory, const char *file)
{
	CLEANUP(free) char *model = strndup(file, strlen(file) - ENDING_LENGTH);
	char *path = NULL;

	if (!model)
		return -ENOMEM;
	if (names_find(catalog_models(catalog), model) >= 0)
		return 0;

	struct entry *entries =
		reallocarray(catalog->entries, catalog->count + 1, sizeof(*entries));
	if (!entries)
		return -ENOMEM;
	catalog->entries = entries;
	if (asprintf(&path, "%s/%s", directory, file) < 0)
		return -ENOMEM;
	if (catalog->skipped && is_same_file(path, catalog->skipped))
		free(path);
	else
		entries[catalog->count++] = (struct entry){TAKE_PTR(model), path};
	return 0;
}

DEFINE_CLEANUP(DIR *, closedir)

static int catalog_scan(struct catalog *catalog, const char *directory)
{
	CLEANUP(closedir) DIR *listing = opendir(directory);

	for (const struct dirent *file; listing && (file = readdir(listing));)
		if (file->d_name[0] != '.' && has_ending(file->d_name) &&
		    catalog_add(catalog, directory, file->d_name) < 0)
			return -ENOMEM;
	return 0;
}

/* Beside the user's and the system's default config file, and then the installed ones. */
static void folder_of(int rank, char path[PATH_MAX])
{
	if (rank == FOLDER_COUNT - 1) {
		paths_find(PATHS_DATA, "panels", path);
		return;
	}
	paths_config(NULL, rank == 0, path);

	char *slash = strrchr(path, '/');
	if (slash)
		snprintf(slash, PATH_MAX - (size_t)(slash - path), "/panels");
}

static int catalog_fill(struct catalog *catalog, struct error *error)
{
	char folder[PATH_MAX];

	for (int rank = 0; rank < FOLDER_COUNT; rank++) {
		folder_of(rank, folder);
		if (catalog_scan(catalog, folder) < 0)
			return error_no_memory(error);
	}
	if (catalog->count == 0)
		return error_set(error, -ENOENT,
				 "there are no panel profiles in %.400s; install epaperd again",
				 folder);
	return 0;
}

struct aliases {
	char names[PROFILE_ALIASES_MAX][PROFILE_NAME_SIZE];
};

static int on_alias_entry(void *userdata, const struct ini_entry *entry, UNUSED struct error *error)
{
	struct aliases *aliases = userdata;
	const char *text = entry->value;

	if (!entry->key || strcmp(entry->key, "aliases") != 0)
		return 0;
	for (size_t i = 0; i < PROFILE_ALIASES_MAX && *(text += strspn(text, ", \t")); i++) {
		size_t length = strcspn(text, ", \t");

		snprintf(aliases->names[i], PROFILE_NAME_SIZE, "%.*s", (int)length, text);
		text += length;
	}
	return -ECANCELED; /* the rest of the file is of no interest */
}

static int refuse_name(struct names known, const char *name, struct error *error)
{
	const char *nearest = names_nearest(known, name);

	if (nearest)
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not a known panel; did you mean \"%s\"? "
				 "epaperd --list-panels shows all",
				 name, nearest);
	return error_set(error, -EINVAL,
			 "\"%.60s\" is not a known panel; epaperd --list-panels shows all", name);
}

/* The index of a model, or else of an alias, among the entries from `first` on. Where two profiles
 * share an alias, as a copy does with its original, the user's own wins. */
static int catalog_find(const struct catalog *catalog, size_t first, const char *name,
			struct error *error)
{
	int index = names_find(catalog_models(catalog), name);
	if (index >= 0 && (size_t)index >= first)
		return index;

	CLEANUP(free)
	const char **known = calloc(catalog->count + 1, (1 + PROFILE_ALIASES_MAX) * sizeof(*known));
	CLEANUP(free) struct aliases *aliases = calloc(catalog->count + 1, sizeof(*aliases));
	size_t count = 0;

	if (!known || !aliases)
		return error_no_memory(error);
	for (size_t i = first; i < catalog->count; i++) {
		known[count++] = catalog->entries[i].model;
		(void)ini_parse_file(catalog->entries[i].path, on_alias_entry, &aliases[i], NULL);
		for (size_t j = 0; j < PROFILE_ALIASES_MAX && aliases[i].names[j][0]; j++) {
			if (name_equal(aliases[i].names[j], name))
				return (int)i;
			known[count++] = aliases[i].names[j];
		}
	}
	return refuse_name((struct names){known, count, sizeof(*known)}, name, error);
}

static bool is_path(const char *name)
{
	return strchr(name, '/') || has_ending(name);
}

/* A base lies beside the file that names it, or else in one of the folders. A file is never its own
 * base, so a user's profile can build on the installed one whose name it takes. */
static int find_base(const char *from, const char *name, char ret[PATH_MAX], struct error *error)
{
	const char *slash = strrchr(from, '/');
	CLEANUP(catalog_clear) struct catalog catalog = {0};

	snprintf(ret, PATH_MAX, "%.*s%s%s", slash && name[0] != '/' ? (int)(slash + 1 - from) : 0,
		 from, name, is_path(name) ? "" : ENDING);
	if (is_path(name) || (access(ret, F_OK) == 0 && !is_same_file(ret, from)))
		return 0;

	catalog.skipped = from;
	int r = catalog_fill(&catalog, error);
	if (r >= 0)
		r = catalog_find(&catalog, 0, name, error);
	if (r >= 0)
		snprintf(ret, PATH_MAX, "%s", catalog.entries[r].path);
	return r;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most BASES_MAX deep */
static int add_bases(struct profile_text *text, const char *path, int depth, struct error *error)
{
	const struct profile_line *line = profile_text_find(text, "panel.base");
	CLEANUP(profile_text_clear) struct profile_text base = {0};
	char base_path[PATH_MAX];

	if (!line)
		return 0;
	if (depth == BASES_MAX)
		return error_set(error, -EINVAL,
				 "%s: panel.base: more than %d profiles build on each other; is "
				 "there a circle?",
				 line->place, BASES_MAX);
	if (find_base(path, line->value, base_path, error) < 0 ||
	    profile_text_read(&base, base_path, error) < 0)
		return error_prefix(error, -EINVAL, "%s: panel.base", line->place);
	return add_bases(&base, base_path, depth + 1, error) < 0
		       ? -EINVAL
		       : profile_text_inherit(text, &base, error);
}

static int make_profile(struct profile_text *text, const char *path, struct profile *ret,
			struct error *error)
{
	int r = add_bases(text, path, 0, error);

	return r < 0 ? r : family_make_profile(text, path, ret, error);
}

int profile_read(const char *path, struct profile *ret, struct error *error)
{
	CLEANUP(profile_text_clear) struct profile_text text = {0};

	int r = profile_text_read(&text, path, error);
	return r < 0 ? r : make_profile(&text, path, ret, error);
}

int profile_parse(const char *path, const void *data, size_t length, struct profile *ret,
		  struct error *error)
{
	CLEANUP(profile_text_clear) struct profile_text text = {0};

	int r = profile_text_parse(&text, path, data, length, error);
	return r < 0 ? r : make_profile(&text, path, ret, error);
}

int profile_load(const char *name, struct profile *ret, struct error *error)
{
	CLEANUP(catalog_clear) struct catalog catalog = {0};

	if (is_path(name))
		return profile_read(name, ret, error);

	int r = catalog_fill(&catalog, error);
	if (r >= 0)
		r = catalog_find(&catalog, 0, name, error);
	if (r < 0)
		return r;

	/* A user's copy that does not load must not hide the original, whose alias it has kept. */
	size_t index = (size_t)r;
	r = profile_read(catalog.entries[index].path, ret, error);
	int other = r < 0 && !name_equal(catalog.entries[index].model, name)
			    ? catalog_find(&catalog, index + 1, name, NULL)
			    : -ENOENT;
	return other < 0 ? r : profile_read(catalog.entries[other].path, ret, error);
}

static int compare_entries(const void *a, const void *b)
{
	return strverscmp(((const struct entry *)a)->model, ((const struct entry *)b)->model);
}

int profile_list(profile_visitor *visit, void *context, struct error *error)
{
	CLEANUP(catalog_clear) struct catalog catalog = {0};
	struct profile profile;
	struct error problem;

	int r = catalog_fill(&catalog, error);
	if (r < 0)
		return r;
	qsort(catalog.entries, catalog.count, sizeof(struct entry), compare_entries);
	for (size_t i = 0; i < catalog.count; i++)
		if (profile_read(catalog.entries[i].path, &profile, &problem) < 0)
			visit(NULL, &problem, context);
		else
			visit(&profile, NULL, context);
	return 0;
}
