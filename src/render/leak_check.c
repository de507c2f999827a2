/* In a sanitized build, LeakSanitizer takes fontconfig's tables, which are held by offsets, for
 * lost. Each program that renders links this. */
#ifdef SANITIZED
#include <sanitizer/lsan_interface.h>

const char *__lsan_default_suppressions(void)
{
	return "leak:libfontconfig\n";
}

const char *__lsan_default_options(void)
{
	return "print_suppressions=0";
}
#endif
