/* Users, groups and what they may open. */
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

/* The person at the keyboard, also through sudo. NULL for root, or if unknown. */
const char *accounts_caller(void);

/* By the user database, whatever groups a running session has. */
bool accounts_is_member(const char *user, const char *group);

/* Whether the service's user, with the groups that its unit adds, has `wanted` (R_OK, W_OK, X_OK)
 * by the file's owner, group and mode. */
bool accounts_service_may(const struct stat *file, unsigned wanted);
