/* Values as the original's Python sees them. Templates leave nulls, lists and floats anywhere. */
#pragma once

#include "protocol/json.h"

/* As str() gives it: None, True, 21.0, ['a', 'b']. NULL stands for null. The caller frees it. NULL
 * without memory. */
char *python_str(const cJSON *value);

/* As bool() gives it; but so is text that a template made of a false value, such as "False". */
bool python_is_true(const cJSON *value);
