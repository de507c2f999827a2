/* The command line of every program, read against a table of its flags.
 *
 * A flag is --name, --name=VALUE, --name VALUE, -x, -xVALUE or -x VALUE. Names match as
 * name_equal() has it. "--" ends the flags, and "-5°C", "- item" and "-" are operands. */
#pragma once

#include <stdio.h>

#include "base/names.h"

/* The first member of each row of a table. */
struct flag {
	const char *name;     /* without the dashes */
	const char *argument; /* what help shows for the value; NULL if it takes none */
	const char *help;     /* NULL if it works, but is not offered */
	char letter;	      /* or 0 */
	bool is_switch;	      /* also takes --name=BOOL and --no-name */
};

/* Set `flags` and `rest`, and zero the others. */
struct argv_reader {
	struct names flags;
	char **rest;	   /* ends with NULL */
	bool getopt_forms; /* also take --conf for --config, and -vc for -v -c */
	bool flags_ended;

	char name[64]; /* of the last flag, as it was typed */
	char *letters; /* what is left of a word like -vc */
};

/* What was read: a flag with its value, or else an operand. */
struct argv_item {
	const struct flag *flag; /* NULL for an operand */
	size_t index;		 /* of the flag in its table */
	const char *value;	 /* "true" or "false" for a bare switch; NULL if it takes none */
};

/* Returns 1 with the next item, 0 at the end, or -EINVAL. Then ret->flag is the flag whose value is
 * missing or unwanted, or NULL for an unknown one. */
int argv_next(struct argv_reader *reader, struct argv_item *ret, struct error *error);

/* "-c, --config FILE", for help. Returns `out`. */
#define FLAG_TERM_SIZE 64
const char *flag_term(char out[FLAG_TERM_SIZE], const struct flag *flag);

/* A line of help for each flag that has any. */
void flags_print(FILE *out, struct names flags);
