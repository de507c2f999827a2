/* The files of page/, which local.mk turns into strings. */
#pragma once

/* Where the style and the script go in page_html. */
#define PAGE_MARK "<!-- style and script -->"

extern const char page_html[];
extern const char page_style[];
extern const char page_script[];
