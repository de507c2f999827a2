#include "daemon/fatal.h"

#include <signal.h>

static const int fatal_signals[] = {SIGABRT, SIGALRM, SIGBUS, SIGFPE,  SIGILL,	  SIGIO,  SIGPROF,
				    SIGPWR,  SIGSEGV, SIGSYS, SIGTRAP, SIGVTALRM, SIGXCPU};

static struct device *volatile guarded;
static volatile unsigned limit_s;

/* A best effort, since memory may be damaged. A second fault or a hang in here ends the process. */
static void on_fatal_signal(int number)
{
	signal(SIGALRM, SIG_DFL);
	alarm(limit_s);
	if (guarded)
		device_sleep_now(guarded);
	raise(number);
}

void fatal_guard(struct device *device, uint64_t limit_us)
{
	struct sigaction action = {.sa_handler = on_fatal_signal, .sa_flags = (int)SA_RESETHAND};
	struct sigaction old;

	guarded = device;
	limit_s = (unsigned)(limit_us / USEC_PER_SEC) + 1;
	sigfillset(&action.sa_mask);
	sigdelset(&action.sa_mask, SIGALRM);
	/* A sanitizer or a profiler keeps the signals that it has taken. */
	for (size_t i = 0; device && i < ARRAY_SIZE(fatal_signals); i++)
		if (sigaction(fatal_signals[i], NULL, &old) == 0 && old.sa_handler == SIG_DFL)
			sigaction(fatal_signals[i], &action, NULL);
}
