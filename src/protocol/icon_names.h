/* The names of Material Design Icons, from the list that QtAwesome ships with their font. Each
 * function gives -ENOENT, with the package to install, if that is missing. */
#pragma once

#include <limits.h>

#include "base/error.h"

int icon_font_path(char out[PATH_MAX], struct error *error);

/* The character of "mdi:thermometer" or "thermometer", whatever its hyphens, or of a weather state
 * of Home Assistant. -EINVAL for an unknown name, with the nearest. */
int icon_name_find(const char *name, uint32_t *ret, struct error *error);

/* Calls `found` with each name that holds all the words, whatever their hyphens, and with what a
 * weather state stands for. Returns how many there were, or as icon_name_find() for none. */
int icon_names_search(const char *words, void (*found)(const char *name), struct error *error);
