#pragma once

#include "panel/family.h"

/* Follows a profile's sequences as the controller would. -EINVAL unless they wait whenever it is
 * busy, tell every ink apart, and end with the high voltage off and then in deep sleep. */
int safety_check(const struct profile *profile, const struct family *family, struct error *error);
