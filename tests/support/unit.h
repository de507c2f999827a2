/* cmocka, with the headers that it wants before it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/util.h"

static inline void check_contains(const char *text, const char *part, const char *file, int line)
{
	if (!strstr(text, part))
		fail_msg("%s:%d: \"%s\" lacks \"%s\"", file, line, text, part);
}

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
