/* md4c finds entities, and leaves their meaning to its caller. These are the ones that people type.
 */
#include "render/draw/markdown/markdown.h"

#include <glib.h>
#include <string.h>

#define REPLACEMENT 0xFFFD

static const struct {
	const char *name;
	uint32_t character;
} entities[] = {
	{"amp", '&'},	    {"lt", '<'},       {"gt", '>'},	   {"quot", '"'},
	{"apos", '\''},	    {"nbsp", 0xA0},    {"shy", 0xAD},	   {"thinsp", 0x2009},
	{"ensp", 0x2002},   {"emsp", 0x2003},  {"ndash", 0x2013},  {"mdash", 0x2014},
	{"hellip", 0x2026}, {"bull", 0x2022},  {"middot", 0xB7},   {"lsquo", 0x2018},
	{"rsquo", 0x2019},  {"ldquo", 0x201C}, {"rdquo", 0x201D},  {"laquo", 0xAB},
	{"raquo", 0xBB},    {"deg", 0xB0},     {"plusmn", 0xB1},   {"times", 0xD7},
	{"divide", 0xF7},   {"minus", 0x2212}, {"le", 0x2264},	   {"ge", 0x2265},
	{"ne", 0x2260},	    {"micro", 0xB5},   {"sup2", 0xB2},	   {"sup3", 0xB3},
	{"frac12", 0xBD},   {"euro", 0x20AC},  {"pound", 0xA3},	   {"yen", 0xA5},
	{"cent", 0xA2},	    {"copy", 0xA9},    {"reg", 0xAE},	   {"trade", 0x2122},
	{"sect", 0xA7},	    {"larr", 0x2190},  {"uarr", 0x2191},   {"rarr", 0x2192},
	{"darr", 0x2193},   {"check", 0x2713}, {"hearts", 0x2665}, {"szlig", 0xDF},
	{"aring", 0xE5},    {"Aring", 0xC5},   {"oslash", 0xF8},   {"aelig", 0xE6},
};

/* Such as "auml" and "Eacute": a letter and the name of its accent. */
static uint32_t accented(const char *name)
{
	static const struct {
		const char *name;
		gunichar mark;
	} accents[] = {{"grave", 0x300}, {"acute", 0x301}, {"circ", 0x302},
		       {"tilde", 0x303}, {"uml", 0x308},   {"cedil", 0x327}};
	gunichar character = 0;

	for (size_t i = 0; i < ARRAY_SIZE(accents); i++)
		if (strcmp(name + 1, accents[i].name) == 0)
			g_unichar_compose((gunichar)name[0], accents[i].mark, &character);
	return character;
}

uint32_t entity_character(const char *entity, size_t length)
{
	char name[16] = "";

	if (length < 3 || length - 2 >= sizeof(name))
		return 0;
	memcpy(name, entity + 1, length - 2);

	if (name[0] == '#') {
		bool is_hex = name[1] == 'x' || name[1] == 'X';
		gunichar character = (gunichar)strtoul(name + 1 + is_hex, NULL, is_hex ? 16 : 10);
		return character > 0 && g_unichar_validate(character) ? character : REPLACEMENT;
	}
	for (size_t i = 0; i < ARRAY_SIZE(entities); i++)
		if (strcmp(name, entities[i].name) == 0)
			return entities[i].character;
	return accented(name);
}
