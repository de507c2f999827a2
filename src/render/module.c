#include "render/module.h"

#include <dlfcn.h>
#include <stdio.h>

#include "base/paths.h"

int module_symbol(const char *name, const char *symbol, void **ret, struct error *error)
{
	char file[64];
	char path[PATH_MAX];

	snprintf(file, sizeof(file), "render-%s.so", name);
	if (paths_find(PATHS_HELPER, file, path) < 0)
		return error_set(error, -ENOENT, "%s is missing; install epaperd again", path);

	void *module = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
	*ret = module ? dlsym(module, symbol) : NULL;
	if (!*ret)
		return error_set(error, -ELIBBAD, "cannot load %s: %s", file, dlerror());
	return 0;
}
