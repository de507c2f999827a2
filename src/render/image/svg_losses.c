#include "render/image/svg_losses.h"

#include <ctype.h>
#include <string.h>

#define TO_PATHS "export the text as plain SVG text or as paths"
#define PLAIN_COLORS "write the colours as #rrggbb"

static const struct loss {
	const char *signs[5]; /* an element after its "<", or the start of some CSS */
	const char *what, *fix;
} losses[] = {
	{{"<foreignObject"}, "HTML in a foreignObject", TO_PATHS " (Mermaid: htmlLabels: false)"},
	{{"<flowRoot"}, "flowed text (flowRoot)", TO_PATHS},
	{{"<textPath"}, "text on a path (textPath)", TO_PATHS},
	{{"<script"}, "whatever its script would draw", "export the finished picture"},
	{{"<animate", "<set ", "@keyframes"}, "its animation", "export the frame that is wanted"},
	{{"<meshgradient", "<hatch"}, "a mesh gradient or a hatch", "export it as PNG"},
	{{"var(--"}, "what is styled with var()", "write the values in its place"},
	{{"calc("}, "what is sized with calc()", "write the values in its place"},
	{{"oklch(", "oklab(", "color-mix(", "light-dark(", "color(display-p3"},
	 "what is painted with a newer CSS colour function",
	 PLAIN_COLORS},
	{{"@font-face", "<font "}, "its own font", "install the font, or export the text as paths"},
	{{"@import", "<?xml-stylesheet"}, "a linked style sheet", "put the styles in the file"},
};

/* `at` follows an attribute's "=", or a "url(". */
static bool points_outside(const char *at)
{
	if (strncmp(at, "&quot;", 6) == 0 || strncmp(at, "&apos;", 6) == 0)
		at += 6;
	at += strspn(at, " \t\n\"'");
	return (isalnum((unsigned char)*at) || *at == '.' || *at == '/') &&
	       strncasecmp(at, "data:", 5) != 0;
}

static bool element_links_outside(const char *text, const char *element)
{
	for (const char *at = text; (at = strstr(at, element)) != NULL;) {
		size_t length = 1 + strcspn(at + 1, "<>");
		const char *link = memmem(at, length, "href=", 5);

		if (link && points_outside(link + 5))
			return true;
		at += length;
	}
	return false;
}

static bool style_links_outside(const char *text)
{
	for (const char *at = text; (at = strstr(at, "url(")) != NULL; at++)
		if (points_outside(at + 4))
			return true;
	return false;
}

void svg_name_losses(const char *text, struct warnings *warnings)
{
	for (size_t i = 0; i < ARRAY_SIZE(losses); i++)
		for (size_t s = 0; s < ARRAY_SIZE(losses[i].signs) && losses[i].signs[s]; s++)
			if (strstr(text, losses[i].signs[s]))
				warnings_add(warnings, "the SVG is drawn without %s; %s",
					     losses[i].what, losses[i].fix);

	if (element_links_outside(text, "<image") || element_links_outside(text, "<feImage"))
		warnings_add(warnings, "the SVG links to a picture outside it, which is left out; "
				       "embed that as a data: URL");
	if (element_links_outside(text, "<use"))
		warnings_add(warnings, "the SVG links to a symbol in another file (use), which is "
				       "left out; copy that into this one");
	if (style_links_outside(text))
		warnings_add(warnings,
			     "the SVG links to another file with url(), which is left out; "
			     "embed that as a data: URL");
}
