#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "epctl/complete.h"
#include "epctl/help.h"
#include "epctl/invocation.h"
#include "epctl/output.h"

/* With a standard stream closed, the socket would take its number and be printed to. */
static void fill_closed_streams(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
			exit(EXIT_REFUSED);
}

static int run(struct invocation *invocation)
{
	struct error error;

	if (invocation->own[FLAG_VERSION]) {
		puts("epctl " PACKAGE_VERSION);
		return EXIT_DONE;
	}
	if (invocation->own[FLAG_HELP]) {
		help_print(stdout, &invocation->flags, invocation->verb);
		return EXIT_DONE;
	}
	if (!invocation->verb) {
		help_print(stderr, &invocation->flags, NULL);
		return EXIT_USAGE;
	}

	int r = invocation->verb->run(invocation, &error);
	if (r >= 0)
		return r;
	output_problem("", error.message);
	return (int)exit_status_for(r);
}

int main(int argc, char **argv)
{
	static struct invocation invocation;

	fill_closed_streams();
	if (argc > 2 && strcmp(argv[1], "--complete") == 0)
		return complete_run(argv + 2, (size_t)argc - 2);

	int status = invocation_parse(&invocation, argv);
	if (status == 0)
		status = run(&invocation);
	invocation_clear(&invocation);

	if (fflush(stdout) != 0 || ferror(stdout)) {
		output_problem("cannot write to standard output: ", strerror(errno));
		return status == EXIT_DONE ? EXIT_REFUSED : status;
	}
	return status;
}
