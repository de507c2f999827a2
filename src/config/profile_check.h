#pragma once

#include "config/profile.h"

/* Whether the values of a profile suit each other and its controller. -EINVAL if not. */
int profile_check(const struct profile *profile, struct error *error);
