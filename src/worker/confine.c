#include "worker/confine.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include "base/io.h"
#include "worker/wire.h"

static void limit_memory(int memory_mib UNUSED)
{
	setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
#ifndef SANITIZED /* whose shadow memory is far above any cap */
	rlim_t bytes = (rlim_t)memory_mib * MEBIBYTE;
	setrlimit(RLIMIT_DATA, &(struct rlimit){bytes, bytes});
#endif
	/* If the machine runs out of memory, this process is the one to lose. */
	CLEANUP(close) int fd = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
	if (fd >= 0)
		io_write_all(fd, "500", 3);
}

unsigned confine(int memory_mib, const char *state_dir)
{
	unsigned confinement = 0;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
#ifdef SYS_close_range /* whatever the daemon's own parent left open */
	syscall(SYS_close_range, WORKER_FD + 1, ~0U, 0);
#endif
	limit_memory(memory_mib);
	if (confine_files(state_dir) >= 0)
		confinement |= CONFINED_BY_LANDLOCK;
#ifndef SANITIZED /* whose leak checker is a second process */
	if (confine_system_calls() >= 0)
		confinement |= CONFINED_BY_SECCOMP;
#endif
	return confinement;
}
