#include "doctor/command.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

#include "base/io.h"
#include "base/paths.h"
#include "base/text.h"

#define DAEMON_PREFIX "epaperd: error: "
#define OUTPUT_LIMIT ((size_t)1024 * 1024)

/* After a plain "su", $PATH lacks the directories of usermod and its kind. */
static bool locate(const char *program, char out[PATH_MAX])
{
	const char *path = getenv("PATH");
	CLEANUP(buffer_clear) struct buffer list = {0};

	if (strchr(program, '/')) {
		snprintf(out, PATH_MAX, "%s", program);
		return access(out, X_OK) == 0;
	}
	if (buffer_printf(&list, "%s:/usr/sbin:/sbin", path ? path : "/usr/bin:/bin") < 0)
		return false;
	for (char *rest = list.data; rest;) {
		const char *directory = strsep(&rest, ":");
		snprintf(out, PATH_MAX, "%s/%s", directory, program);
		if (directory[0] == '/' && access(out, X_OK) == 0)
			return true;
	}
	return false;
}

bool command_exists(const char *program)
{
	char path[PATH_MAX];

	return locate(program, path);
}

int command_run(const char *const arguments[], struct buffer *output)
{
	posix_spawn_file_actions_t actions;
	char path[PATH_MAX];
	int ends[2] = {-1, -1};
	int status = 0;
	pid_t pid = 0;

	if (!locate(arguments[0], path))
		return -ENOENT;
	if (output && pipe2(ends, O_CLOEXEC) < 0)
		return negative_errno();

	fflush(stdout);
	posix_spawn_file_actions_init(&actions);
	if (output) {
		posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
		posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
	}
	int r = -posix_spawn(&pid, path, &actions, NULL, (char *const *)arguments, environ);
	posix_spawn_file_actions_destroy(&actions);
	close_cleanup(&ends[1]);
	if (r == 0 && output)
		(void)io_read_all(ends[0], OUTPUT_LIMIT, output);
	close_cleanup(&ends[0]);
	if (r < 0)
		return r;
	if (waitpid(pid, &status, 0) < 0)
		return negative_errno();
	return WIFEXITED(status) ? WEXITSTATUS(status) : -EINTR;
}

int command_check_config(const char *path, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer output = {0};
	char daemon[PATH_MAX];

	(void)paths_find(PATHS_PROGRAM, "epaperd", daemon);
	int r = command_run(COMMAND(daemon, "--config", path, "--check-config"), &output);
	if (r == 0)
		return 0;
	if (r < 0 || output.length == 0)
		return error_set(error, -EINVAL, "cannot run %s; install epaperd again", daemon);

	const char *message = text_trim(output.data);
	if (strncmp(message, DAEMON_PREFIX, strlen(DAEMON_PREFIX)) == 0)
		message += strlen(DAEMON_PREFIX);
	return error_set(error, -EINVAL, "%s", message);
}
