/* The system calls that drawing and decoding need. Any other fails with EPERM, which libraries
 * put up with: each has a path for a cache that it cannot write or a setting that it cannot make.
 */
#include <fcntl.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/prctl.h>

#include "worker/confine.h"
#include "worker/wire.h"

/* clang-format off */
static const char *const always_allowed[] = {
	/* memory */
	"brk", "madvise", "mmap", "mmap2", "mprotect", "mremap", "munmap", "membarrier",
	/* reading */
	"read", "readv", "pread64", "lseek", "_llseek", "getdents", "getdents64", "dup",
	"fadvise64", "fadvise64_64", "arm_fadvise64_64",
	/* looking at files */
	"access", "faccessat", "faccessat2", "readlink", "readlinkat", "getcwd", "statx",
	"stat", "stat64", "lstat", "lstat64", "fstat", "fstat64", "newfstatat", "fstatat64",
	"statfs", "statfs64", "fstatfs", "fstatfs64",
	/* its own threads and signals */
	"futex", "futex_time64", "set_robust_list", "rseq", "sched_yield", "sched_getaffinity",
	"eventfd2", "poll", "ppoll", "ppoll_time64", "exit", "exit_group", "restart_syscall",
	"rt_sigaction", "rt_sigprocmask", "rt_sigreturn", "sigreturn", "sigaltstack",
	"cacheflush", "set_tls",
	/* time, chance, and facts about itself */
	"clock_gettime", "clock_gettime64", "clock_getres", "clock_getres_time64", "gettimeofday",
	"time", "nanosleep", "clock_nanosleep", "clock_nanosleep_time64", "getrandom",
	"getpid", "gettid", "getuid", "getuid32", "geteuid", "geteuid32", "getgid", "getgid32",
	"getegid", "getegid32", "getresuid", "getresuid32", "getresgid", "getresgid32",
	"getrlimit", "ugetrlimit", "getrusage", "sysinfo", "uname",
};
/* clang-format on */

#define OPEN_TO_WRITE (O_ACCMODE | O_CREAT | O_TRUNC)

static const struct {
	const char *name;
	struct scmp_arg_cmp condition;
} allowed_if[] = {
	{"open", {1, SCMP_CMP_MASKED_EQ, OPEN_TO_WRITE, O_RDONLY}},
	{"openat", {2, SCMP_CMP_MASKED_EQ, OPEN_TO_WRITE, O_RDONLY}},
	/* It writes to the log and to the daemon, and cannot put another file in their place. */
	{"write", {0, SCMP_CMP_EQ, STDERR_FILENO, 0}},
	{"writev", {0, SCMP_CMP_EQ, STDERR_FILENO, 0}},
	{"sendmsg", {0, SCMP_CMP_EQ, WORKER_FD, 0}},
	{"recvmsg", {0, SCMP_CMP_EQ, WORKER_FD, 0}},
	{"close", {0, SCMP_CMP_LT, STDERR_FILENO, 0}},
	{"close", {0, SCMP_CMP_GT, WORKER_FD, 0}},
	/* F_DUPFD, F_GETFD, F_SETFD and F_GETFL; no locks, leases or signals. */
	{"fcntl", {1, SCMP_CMP_LE, F_GETFL, 0}},
	{"fcntl64", {1, SCMP_CMP_LE, F_GETFL, 0}},
	{"fcntl", {1, SCMP_CMP_EQ, F_DUPFD_CLOEXEC, 0}},
	{"fcntl64", {1, SCMP_CMP_EQ, F_DUPFD_CLOEXEC, 0}},
	{"clone", {0, SCMP_CMP_MASKED_EQ, CLONE_THREAD, CLONE_THREAD}},
	{"prctl", {0, SCMP_CMP_EQ, PR_SET_NAME, 0}},
	{"prlimit64", {2, SCMP_CMP_EQ, 0, 0}}, /* with no new limit */
};

/* A name that this libseccomp has never heard of is left to the default. */
static int add_rule(scmp_filter_ctx filter, uint32_t action, const char *name,
		    const struct scmp_arg_cmp *condition)
{
	int number = seccomp_syscall_resolve_name(name);

	if (number == __NR_SCMP_ERROR)
		return 0;
	return seccomp_rule_add_array(filter, action, number, condition ? 1 : 0, condition);
}

int confine_system_calls(void)
{
	const struct scmp_arg_cmp to_itself = {0, SCMP_CMP_EQ, (scmp_datum_t)getpid(), 0};

	scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
	if (!filter)
		return -ENOMEM;

	/* A filter cannot see clone3's flags. On ENOSYS, the C library uses clone. */
	int r = add_rule(filter, SCMP_ACT_ERRNO(ENOSYS), "clone3", NULL);
	if (r >= 0)
		r = add_rule(filter, SCMP_ACT_ALLOW, "tgkill", &to_itself); /* abort() */
	for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(always_allowed); i++)
		r = add_rule(filter, SCMP_ACT_ALLOW, always_allowed[i], NULL);
	for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(allowed_if); i++)
		r = add_rule(filter, SCMP_ACT_ALLOW, allowed_if[i].name, &allowed_if[i].condition);
	if (r >= 0)
		r = seccomp_load(filter);
	seccomp_release(filter);
	return r;
}
