#include "worker/spawn.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "base/paths.h"
#include "worker/wire.h"

int worker_spawn(const struct renderer_limits *limits, pid_t *ret_pid, struct error *error)
{
	char path[PATH_MAX];
	char memory[16];
	char *const arguments[] = {path, WORKER_VERSION, (char *)limits->state_dir, memory, NULL};
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t no_signals;
	int pair[2];

	paths_find(PATHS_HELPER, WORKER_PROGRAM, path);
	snprintf(memory, sizeof(memory), "%d", limits->memory_mib);
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) < 0)
		return error_set(error, -ECHILD, "cannot make a socket for the render worker: %m");
	CLEANUP(close) int ours = pair[0];
	CLEANUP(close) int theirs = pair[1];
	fcntl(ours, F_SETFL, O_NONBLOCK);

	/* In a process group of its own, it is not hit by a Ctrl-C that is meant for the daemon. */
	sigemptyset(&no_signals);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &no_signals);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, theirs, WORKER_FD);
	int failure = posix_spawn(ret_pid, path, &actions, &attributes, arguments, environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	if (failure)
		return error_set(error, -ECHILD, "cannot start the render worker %s: %s%s", path,
				 strerror(failure),
				 failure == ENOENT ? "; install epaperd again" : "");
	return TAKE_FD(ours);
}

int worker_explain_exit(int status, int memory_mib, struct error *error)
{
	if (WIFEXITED(status) && WEXITSTATUS(status) == WORKER_EXIT_MISMATCH)
		return error_set(error, -ECHILD,
				 "epaperd was upgraded while it ran; restart the service");
	if (WIFEXITED(status))
		return error_set(
			error, -ECHILD,
			"the render worker exited with status %d; the daemon's log may say "
			"why, or the content needs more than render.memory (%d MiB)",
			WEXITSTATUS(status), memory_mib);
	if (WTERMSIG(status) == SIGKILL)
		return error_set(
			error, -ECHILD,
			"the render worker was killed twice, most likely because the machine "
			"ran out of memory; send a smaller picture");
	return error_set(error, -ECHILD,
			 "the render worker crashed (%s); the content may need more than "
			 "render.memory (%d MiB), or else it has found a bug in epaperd",
			 strsignal(WTERMSIG(status)), memory_mib);
}
