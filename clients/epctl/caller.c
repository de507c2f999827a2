#include "epctl/caller.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "base/names.h"
#include "base/text.h"

#define PROC_TEXT_SIZE 512
#define ANCESTORS_MAX 4

/* Programs that run a script, and programs that only run a command for someone else. */
static const char *const interpreters[] = {"sh",   "bash",   "dash", "ash",  "zsh",  "ksh",
					   "fish", "python", "perl", "ruby", "node", "php"};
static const char *const wrappers[] = {"sudo",	"doas",	 "su",	 "runuser", "timeout",
				       "xargs", "flock", "time", "watch"};
static const char *const managers[] = {"systemd", "init"};

/* The start of the file, with two NULs after it. */
static bool read_proc(pid_t pid, const char *name, char out[PROC_TEXT_SIZE])
{
	char path[48];

	snprintf(path, sizeof(path), "/proc/%d/%s", (int)pid, name);
	memset(out, 0, PROC_TEXT_SIZE);
	CLEANUP(close) int fd = open(path, O_RDONLY | O_CLOEXEC);
	return fd >= 0 && read(fd, out, PROC_TEXT_SIZE - 2) > 0;
}

static pid_t parent_of(pid_t pid)
{
	char text[PROC_TEXT_SIZE];

	/* "PID (NAME) S PARENT ..." */
	const char *end = read_proc(pid, "stat", text) ? strrchr(text, ')') : NULL;
	return end && strlen(end) > 4 ? (pid_t)strtol(end + 4, NULL, 10) : 0;
}

static bool is_interpreter(const char *program)
{
	char stem[16];

	program += program[0] == '-'; /* a login shell */
	snprintf(stem, sizeof(stem), "%.*s", (int)strcspn(program, "0123456789"), program);
	return names_find(NAMES(interpreters), stem) >= 0;
}

/* The script in an interpreter's arguments. "" if it is interactive, and NULL if its program is on
 * the command line, where it may hold secrets. */
static const char *find_script(const char *arguments)
{
	const char *word = arguments + strlen(arguments) + 1;

	for (; word[0] == '-'; word += strlen(word) + 1) {
		bool is_shell = strstr(basename(arguments), "sh");
		if (word[1] == '-' ? strstr(word, "command") || strstr(word, "eval")
				   : strpbrk(word, is_shell ? "cs" : "ceEpr") != NULL)
			return NULL;
		if (is_shell && word[1] != '-' && strchr(word, 'o'))
			word += strlen(word) + 1;
		if (!word[0])
			break;
	}
	/* A script that is fed through a descriptor has no name. */
	return strncmp(word, "/dev/", 5) == 0 || strncmp(word, "/proc/", 6) == 0 ? NULL
										 : basename(word);
}

static void find_unit(char out[LAYER_NAME_SIZE])
{
	char text[PROC_TEXT_SIZE];

	char *path = read_proc(getpid(), "cgroup", text) ? strstr(text, "0::/") : NULL;
	if (!path)
		return;
	*strchrnul(path, '\n') = '\0';
	if (strstr(basename(path), ".service"))
		text_copy_line(out, LAYER_NAME_SIZE, basename(path));
}

void caller_name(char out[LAYER_NAME_SIZE])
{
	char arguments[PROC_TEXT_SIZE];
	pid_t pid = getppid();

	text_copy_line(out, LAYER_NAME_SIZE, "epctl");
	for (int i = 0; i < ANCESTORS_MAX && read_proc(pid, "cmdline", arguments); i++) {
		const char *name = basename(arguments);
		if (names_find(NAMES(managers), name) >= 0)
			break;
		if (is_interpreter(name))
			name = find_script(arguments);
		else if (names_find(NAMES(wrappers), name) >= 0)
			name = NULL;
		if (name) {
			if (name[0])
				text_copy_line(out, LAYER_NAME_SIZE, name);
			return;
		}
		pid = parent_of(pid);
	}
	find_unit(out);
}
