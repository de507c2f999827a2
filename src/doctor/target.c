#include "doctor/target.h"

#include <stdio.h>
#include <string.h>

#include "base/paths.h"

#define INSTANCE_MAX 63
#define INSTANCE_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

static int check_instance(const char *name, struct error *error)
{
	size_t length = strspn(name, INSTANCE_CHARACTERS);

	if (length == 0 || length > INSTANCE_MAX || name[length] || name[0] == '-')
		return error_set(error, -EINVAL,
				 "\"%.70s\" cannot name a panel; use up to %d letters, digits, '-' "
				 "and '_'",
				 name, INSTANCE_MAX);
	if (strcmp(name, "epaperd") == 0 || strncmp(name, "epaper-", 7) == 0)
		return error_set(error, -EINVAL,
				 "\"%s\" cannot name a panel: /etc/epaperd/%s.conf has another use",
				 name, name);
	return 0;
}

int target_resolve(struct target *target, bool prefer_own, struct error *error)
{
	const char *name = target->instance;
	char system[PATH_MAX];

	if (name && check_instance(name, error) < 0)
		return -EINVAL;
	snprintf(target->unit, sizeof(target->unit), "epaperd%s%s", name ? "@" : "",
		 name ? name : "");
	snprintf(target->epctl, sizeof(target->epctl), "epctl%s%s", name ? " -p " : "",
		 name ? name : "");

	paths_config(name, false, system);
	paths_config(name, true, target->config);
	if (target->given_config)
		snprintf(target->config, sizeof(target->config), "%s", target->given_config);
	else if (!prefer_own || geteuid() == 0 || access(target->config, F_OK) < 0)
		memcpy(target->config, system, sizeof(system));
	target->is_service = strcmp(target->config, system) == 0;
	return 0;
}
