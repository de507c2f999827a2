#include "doctor/draft.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/ini.h"
#include "base/io.h"
#include "base/paths.h"
#include "base/text.h"
#include "config/config_keys.h"
#include "doctor/command.h"
#include "doctor/edit.h"
#include "panel/settings.h"

int draft_open(struct draft *draft, const char *path, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(free) char *text = NULL;
	char sample[PATH_MAX];

	*draft = (struct draft){.path = path};
	int r = io_read_file(path, INI_FILE_LIMIT, &file);
	if (r == -ENOENT && paths_find(PATHS_DATA, "examples/epaperd.conf", sample) >= 0)
		r = io_read_file(sample, INI_FILE_LIMIT, &file);
	else if (r == -ENOENT)
		r = buffer_printf(&file, "# Settings of epaperd; see epaperd.conf(5).\n");
	if (r < 0)
		return error_set(error, r, "cannot read %s: %s", path, strerror(-r));
	if (text_decode(file.length ? file.data : "", file.length, &text) < 0 ||
	    buffer_printf(&draft->text, "%s", text) < 0)
		return error_no_memory(error);
	return 0;
}

int draft_set(struct draft *draft, const char *key, const char *value, struct error *error)
{
	char path[PATH_MAX];
	struct config scratch;

	config_init(&scratch);
	int r = config_set(&scratch, key, value, error);
	if (r < 0)
		return r;
	if (value[strcspn(value, "\r\n")])
		return error_set(error, -EINVAL, "%s: a value has one line", key);

	/* In the file, a relative path would start from another directory. */
	const struct config_key *spec = &config_keys[names_find(config_key_names, key)];
	bool is_path = (spec->type == VALUE_PATH && config_given(&scratch, key)) ||
		       (spec->type == VALUE_MODEL && strchr(value, '/'));
	if (is_path && value[0] != '/' && getcwd(path, sizeof(path))) {
		snprintf(path + strlen(path), sizeof(path) - strlen(path), "/%s",
			 strncmp(value, "./", 2) == 0 ? value + 2 : value);
		value = path;
	}
	return edit_set_key(&draft->text, draft->path, spec->name, value, error);
}

int draft_read(const struct draft *draft, struct config *ret, struct error *error)
{
	struct panel_settings settings;
	struct profile profile;

	config_init(ret);
	int r = config_parse(ret, draft->path, draft->text.data, draft->text.length, error);
	return r < 0 ? r : panel_configure(ret, &profile, &settings, error);
}

static int write_beside(const struct draft *draft, const char *path, char temporary[PATH_MAX + 8])
{
	struct stat old = {.st_mode = 0644, .st_uid = (uid_t)-1, .st_gid = (gid_t)-1};

	snprintf(temporary, PATH_MAX + 8, "%s.XXXXXX", path);
	CLEANUP(close) int fd = mkostemp(temporary, O_CLOEXEC);
	if (fd < 0)
		return negative_errno();

	(void)stat(path, &old);
	int r = io_write_all(fd, draft->text.data, draft->text.length);
	if (r >= 0 && ((geteuid() == 0 && fchown(fd, old.st_uid, old.st_gid) < 0) ||
		       fchmod(fd, old.st_mode & 0777) < 0 || fsync(fd) < 0))
		r = negative_errno();
	if (r < 0)
		unlink(temporary);
	return r;
}

int draft_save(const struct draft *draft, bool dry_run, struct error *error)
{
	char path[PATH_MAX];
	char temporary[PATH_MAX + 8];

	if (!realpath(draft->path, path))
		snprintf(path, sizeof(path), "%s", draft->path);
	char *slash = strrchr(path, '/');
	if (slash && slash != path && !dry_run) {
		*slash = '\0';
		(void)io_make_directories(path, 0755);
		*slash = '/';
	}

	int r = write_beside(draft, path, temporary);
	if (r < 0 && dry_run)
		r = write_beside(draft, P_tmpdir "/epaperd.conf", temporary);
	if (r < 0)
		return error_set(error, r, "cannot write %s: %s", path, strerror(-r));

	r = command_check_config(temporary, error);
	if (r >= 0 && !dry_run && rename(temporary, path) < 0)
		r = error_set(error, negative_errno(), "cannot write %s: %m", path);
	if (r < 0 || dry_run)
		unlink(temporary);
	return r;
}
