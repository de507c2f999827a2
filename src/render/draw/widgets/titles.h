/* The title above a card, screen or node, and the footer below it. */
#pragma once

#include "render/draw/widgets/widgets.h"

#define TITLES                                                                                     \
	TAKES("title", TEXT), TAKES("footer", TEXT), TAKES("icon", TEXT), TAKES("alert", BOOL)

struct titles {
	struct paragraph *title, *footer; /* either may be NULL */
	uint32_t icon;			  /* beside the title; or 0 */
	bool alert;			  /* the title is on a band of the accent */
};

/* Where one of them goes. */
struct strip {
	struct rect box; /* with its rule */
	int padding;	 /* of the text, at each side */
	int size;	 /* of the text, at most; 0 for what the height allows */
	bool is_label;	 /* centred, and with no rule */
};

/* From the parameters TITLES. titles_clear() is due even if this fails. */
int titles_read(struct painter *painter, const struct args *args, struct titles *titles);
void titles_clear(struct titles *titles);

static inline bool titles_have_header(const struct titles *titles)
{
	return titles->title || titles->icon;
}

int titles_draw_header(struct painter *painter, const struct titles *titles, struct strip strip);
int titles_draw_footer(struct painter *painter, const struct titles *titles, struct strip strip);

/* An argument without the blanks around it. Leaves *ret alone if it is absent. */
int arg_paragraph(struct painter *painter, const struct args *args, const char *name, bool bold,
		  struct paragraph **ret);

/* The argument `icon`; or 0, with a warning if it is wrong. A status screen is worth more without
 * its icon than not at all. */
uint32_t arg_icon(struct painter *painter, const struct args *args);
