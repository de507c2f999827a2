/* From a model or an alias to its file. */
#include <dirent.h>
#include <stdio.h>
#include <string.h>

#include "base/names.h"
#include "base/paths.h"
#include "panel/catalog.h"

#define ENDING ".conf"
#define ENDING_LENGTH (sizeof(ENDING) - 1)

struct entry {
	char *model; /* first, for struct names */
	char *path;
};

/* Each model once, the user's own first. */
struct catalog {
	struct entry *entries;
	size_t count;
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

/* The folder "panels" beside the default config file. */
static int catalog_scan_config(struct catalog *catalog, bool user)
{
	char path[PATH_MAX];

	paths_config(NULL, user, path);
	char *slash = strrchr(path, '/');
	if (!slash)
		return 0;
	snprintf(slash, sizeof(path) - (size_t)(slash - path), "/panels");
	return catalog_scan(catalog, path);
}

static int catalog_fill(struct catalog *catalog, struct error *error)
{
	char installed[PATH_MAX];

	paths_find(PATHS_DATA, "panels", installed);
	if (catalog_scan_config(catalog, true) < 0 || catalog_scan_config(catalog, false) < 0 ||
	    catalog_scan(catalog, installed) < 0)
		return error_no_memory(error);
	if (catalog->count == 0)
		return error_set(error, -ENOENT,
				 "there are no panel profiles in %.400s; install epaperd again",
				 installed);
	return 0;
}

/* Where two profiles share an alias, as a copy does with its original, the user's own wins. */
static int find_alias(const struct catalog *catalog, const char *name, struct profile *ret,
		      struct error *error)
{
	size_t count = 0, most = catalog->count * (1 + PROFILE_ALIASES_MAX);
	CLEANUP(free) const char **known = calloc(most, sizeof(*known));
	CLEANUP(free) char *copies = calloc(most, PROFILE_NAME_SIZE);

	if (!known || !copies)
		return error_no_memory(error);
	for (size_t i = 0; i < catalog->count; i++) {
		known[count++] = catalog->entries[i].model;
		if (profile_read(catalog->entries[i].path, ret, NULL) < 0)
			continue;
		for (size_t j = 0; j < ret->alias_count; j++, count++) {
			if (name_equal(ret->aliases[j], name))
				return 0;
			known[count] = memcpy(copies + count * PROFILE_NAME_SIZE, ret->aliases[j],
					      PROFILE_NAME_SIZE);
		}
	}

	const char *nearest = names_nearest((struct names){known, count, sizeof(*known)}, name);
	if (nearest)
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not a known panel; did you mean \"%s\"? "
				 "epaperd --list-panels shows all",
				 name, nearest);
	return error_set(error, -EINVAL,
			 "\"%.60s\" is not a known panel; epaperd --list-panels shows all", name);
}

int profile_load(const char *name, struct profile *ret, struct error *error)
{
	CLEANUP(catalog_clear) struct catalog catalog = {0};

	if (strchr(name, '/') || has_ending(name))
		return profile_read(name, ret, error);

	int r = catalog_fill(&catalog, error);
	if (r < 0)
		return r;
	int index = names_find(catalog_models(&catalog), name);
	if (index >= 0)
		return profile_read(catalog.entries[index].path, ret, error);
	return find_alias(&catalog, name, ret, error);
}

static int compare_entries(const void *a, const void *b)
{
	return strcmp(((const struct entry *)a)->model, ((const struct entry *)b)->model);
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
