/* --help, from the tables of commands and flags. */
#pragma once

#include <stdio.h>

#include "epctl/invocation.h"

/* The page of one command, or with a NULL `verb` the overview. */
void help_print(FILE *out, const struct flags *flags, const struct verb *verb);

int help_run(struct invocation *invocation, struct error *error);
