#include "epctl/helper.h"

#include <stdio.h>
#include <string.h>

#include "base/paths.h"

int helper_find(const struct verb *verb, char path[PATH_MAX], struct error *error)
{
	char name[32];

	snprintf(name, sizeof(name), "epaperd-%s", verb->name);
	if (paths_find(PATHS_HELPER, name, path) < 0)
		return error_set(error, -ENOENT, "%s is missing; install epaperd again", path);
	return 0;
}

int helper_run(struct invocation *invocation, struct error *error)
{
	char path[PATH_MAX];
	size_t count = 0;

	int r = helper_find(invocation->verb, path, error);
	if (r < 0)
		return r;
	CLEANUP(free) const char **words = calloc(invocation->operand_count + 7, sizeof(*words));
	if (!words)
		return error_no_memory(error);

	words[count++] = path;
	if (invocation->own[FLAG_PANEL]) {
		words[count++] = "--instance";
		words[count++] = invocation->own[FLAG_PANEL];
	}
	if (invocation->own[FLAG_SOCKET]) {
		words[count++] = "--socket";
		words[count++] = invocation->own[FLAG_SOCKET];
	}
	if (invocation->own[FLAG_JSON])
		words[count++] = "--json";
	/* After the command, --panel is the helper's own flag, for the model. */
	for (char **word = invocation->operands; *word; word++)
		words[count++] = strcmp(*word, "-p") == 0   ? "--instance"
				 : strcmp(*word, "-s") == 0 ? "--socket"
							    : *word;
	execv(path, (char *const *)words);
	return error_set(error, -ENOEXEC, "cannot run %s: %m", path);
}
