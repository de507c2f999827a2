/* A profile's lines to its struct. What the values mean to a controller is left to src/panel. */
#pragma once

#include "config/profile_sequence.h"
#include "config/profile_text.h"

/* Sees each instruction as it is read, once all plain values are in place. */
typedef int instruction_check(const struct profile *profile, const struct sequence *sequence,
			      const struct instruction *instruction, struct error *error);

/* `path` gives the model its name. Bytes of *ret that nothing sets are zero. -EINVAL, with the
 * file and, where there is one, the line. */
int profile_fill(const struct profile_text *text, const char *path, instruction_check *check,
		 struct profile *ret, struct error *error);
