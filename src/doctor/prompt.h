/* A question at the terminal. */
#pragma once

#include "config/config.h"

/* Asks until there is an answer, or a `fallback` for an empty one. A number picks one of `choices`,
 * of which there may be none. -ECANCELED at the end of the input. */
int prompt_ask(const char *question, const char *fallback, struct names choices,
	       char answer[CONFIG_PATH_SIZE], struct error *error);

/* Yes is the default; the end of the input is no. */
bool prompt_confirm(const char *format, ...) PRINTF(1, 2);
