/* The preloaded library. Its functions take their symbols by name, so that each variant of a call
 * (large files, 64-bit time, fortified) is caught whatever the flags of this build. */
#pragma once

#include <dlfcn.h>
#include <stdbool.h>

#define EXPORT(symbol) __asm__(#symbol) __attribute__((visibility("default")))

/* The C library's own `symbol`, with the type of `function`. */
#define NEXT(function, symbol) ((__typeof__(function) *)dlsym(RTLD_NEXT, #symbol))

/* The stand-in's folder, or NULL: then every call goes straight through. */
const char *standin_root(void);

/* As open(), for a device's name in /dev. */
int standin_open_device(const char *name, int flags);
