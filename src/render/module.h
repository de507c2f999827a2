/* Libraries that are slow to load (cairo and Pango, most decoders) live in modules, render-NAME.so
 * beside the worker, so that a job pays only for what it uses. A module links its own copy of
 * src/base, and may call the worker's image_fit() and image_load(). */
#pragma once

#include "base/error.h"

/* Loads the module once, for good, and gives the address of `symbol` in it. -ENOENT if it was not
 * built or installed, -ELIBBAD if it does not load. */
int module_symbol(const char *name, const char *symbol, void **ret, struct error *error);
