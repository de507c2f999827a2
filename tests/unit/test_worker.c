/* The worker's confinement, each case in a child of its own, and the limit on its time. */
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "base/io.h"
#include "support/unit.h"
#include "worker/confine.h"
#include "worker/pace.h"
#include "worker/wire.h"

#define EXIT_UNSUPPORTED 77

static char folder[] = "/tmp/epaperd-test-XXXXXX";
static int passed_fd; /* as a client might pass it: open for writing */

static bool read_beside_state(void)
{
	return open("font", O_RDONLY | O_CLOEXEC) >= 0;
}

static bool read_state(void)
{
	return open("state/file", O_RDONLY | O_CLOEXEC) >= 0;
}

static bool read_state_by_link(void)
{
	return open("link/file", O_RDONLY | O_CLOEXEC) >= 0;
}

static bool open_device(void)
{
	return open("/dev/zero", O_RDONLY | O_CLOEXEC) >= 0;
}

static bool open_device_to_write(void)
{
	return open("/dev/null", O_RDWR | O_CLOEXEC) >= 0;
}

static bool open_to_write(void)
{
	return open("font", O_WRONLY | O_CLOEXEC) >= 0;
}

static bool create_file(void)
{
	return open("new", O_RDONLY | O_CREAT | O_CLOEXEC, 0600) >= 0 && unlink("new") == 0;
}

static bool rename_file(void)
{
	return rename("font", "moved") == 0 && rename("moved", "font") == 0;
}

static bool write_passed_file(void)
{
	return write(passed_fd, "x", 1) == 1;
}

static bool replace_log(void)
{
	return dup2(passed_fd, STDERR_FILENO) >= 0 || close(STDERR_FILENO) == 0;
}

static bool use_ioctl(void)
{
	int count = 0;

	return ioctl(passed_fd, FIONREAD, &count) == 0;
}

static bool make_socket(void)
{
	return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0) >= 0;
}

static pid_t parent;

static bool reach_parent(void)
{
	return kill(parent, 0) == 0;
}

static bool start_process(void)
{
	pid_t pid = fork();

	if (pid == 0)
		_exit(EXIT_SUCCESS);
	return pid > 0;
}

static void *do_nothing(void *argument)
{
	return argument;
}

static bool start_thread(void)
{
	pthread_t thread = 0;

	return pthread_create(&thread, NULL, do_nothing, NULL) == 0 &&
	       pthread_join(thread, NULL) == 0;
}

#define NAMED(function) #function, function
#define BOTH (CONFINED_BY_SECCOMP | CONFINED_BY_LANDLOCK)

static const struct attempt {
	const char *name;
	bool (*succeeds)(void);
	unsigned stopped_by;
} attempts[] = {
	{NAMED(read_beside_state), 0},
	{NAMED(start_thread), 0},
	{NAMED(read_state), CONFINED_BY_LANDLOCK},
	{NAMED(read_state_by_link), CONFINED_BY_LANDLOCK},
	{NAMED(open_device), CONFINED_BY_LANDLOCK},
	{NAMED(open_device_to_write), BOTH},
	{NAMED(open_to_write), BOTH},
	{NAMED(create_file), BOTH},
	{NAMED(rename_file), BOTH},
	{NAMED(write_passed_file), CONFINED_BY_SECCOMP},
	{NAMED(replace_log), CONFINED_BY_SECCOMP},
	{NAMED(use_ioctl), CONFINED_BY_SECCOMP},
	{NAMED(make_socket), CONFINED_BY_SECCOMP},
	{NAMED(reach_parent), CONFINED_BY_SECCOMP},
	{NAMED(start_process), CONFINED_BY_SECCOMP},
};

static bool succeeds_under(unsigned confinement, const struct attempt *attempt)
{
	int status = 0;

	pid_t pid = fork();
	if (pid == 0) {
		prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
		if ((confinement == CONFINED_BY_LANDLOCK && confine_files("link") < 0) ||
		    (confinement == CONFINED_BY_SECCOMP && confine_system_calls() < 0))
			_exit(EXIT_UNSUPPORTED);
		_exit(attempt->succeeds() ? EXIT_SUCCESS : EXIT_FAILURE);
	}
	assert_int_equal(waitpid(pid, &status, 0), pid);
	assert_true(WIFEXITED(status));
	if (WEXITSTATUS(status) == EXIT_UNSUPPORTED)
		skip();
	return WEXITSTATUS(status) == EXIT_SUCCESS;
}

/* What only the other part stops is not tried: newer kernels stop more. */
static void assert_confined_by(unsigned confinement)
{
	for (const struct attempt *attempt = attempts; attempt < attempts + ARRAY_SIZE(attempts);
	     attempt++) {
		bool stopped = attempt->stopped_by & confinement;
		if (confinement && attempt->stopped_by && !stopped)
			continue;
		if (succeeds_under(confinement, attempt) == stopped)
			fail_msg("%s %s", attempt->name, stopped ? "succeeded" : "failed");
	}
}

static void every_attempt_succeeds_unconfined(UNUSED void **unused)
{
	assert_confined_by(0);
}

static void seccomp_alone_stops_writing_driving_and_reaching(UNUSED void **unused)
{
	assert_confined_by(CONFINED_BY_SECCOMP);
}

static void landlock_alone_hides_the_state_and_the_devices(UNUSED void **unused)
{
	assert_confined_by(CONFINED_BY_LANDLOCK);
}

static void a_slower_board_gets_as_much_more_time(UNUSED void **unused)
{
	assert_int_equal(pace_limit_us(300), 10 * USEC_PER_SEC);
	assert_int_equal(pace_limit_us(40000), 400 * USEC_PER_SEC);
	assert_int_equal(pace_limit_us(USEC_PER_SEC), 600 * USEC_PER_SEC);
}

static void a_worker_goes_on_while_it_works_within_the_limit(UNUSED void **unused)
{
	assert_true(pace_allows(10, 20, 400));
	assert_false(pace_allows(20, 20, 400));
	assert_false(pace_allows(390, 400, 400));
}

static int make_files(UNUSED void **unused)
{
	parent = getpid();
	if (!mkdtemp(folder) || chdir(folder) < 0 || mkdir("state", 0700) < 0 ||
	    symlink("state", "link") < 0 || io_replace_file("state/file", "x", 1, 0600, false) < 0)
		return -1;
	CLEANUP(close) int fd = open("font", O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	passed_fd = fcntl(fd, F_DUPFD_CLOEXEC, WORKER_FD + 1);
	return passed_fd < 0;
}

static int remove_files(UNUSED void **unused)
{
	return unlink("font") || unlink("link") || unlink("state/file") || rmdir("state") ||
	       chdir("/") || rmdir(folder);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_attempt_succeeds_unconfined),
		cmocka_unit_test(seccomp_alone_stops_writing_driving_and_reaching),
		cmocka_unit_test(landlock_alone_hides_the_state_and_the_devices),
		cmocka_unit_test(a_slower_board_gets_as_much_more_time),
		cmocka_unit_test(a_worker_goes_on_while_it_works_within_the_limit),
	};

	return cmocka_run_group_tests(tests, make_files, remove_files);
}
