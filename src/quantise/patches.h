/* A graphic, split into patches of one colour each: the page, its cards, buttons and bars. Text and
 * lines are no patches, but marks on the patch that they stand on. */
#pragma once

#include "quantise/sheet.h"

enum { LABEL_NONE, LABEL_MARK, LABEL_OUTSIDE, LABEL_FIRST_PATCH };

struct patch {
	struct ycc color; /* its mean */
	bool is_even;	  /* no gradient */
	struct rect box;
	int area;
	/* The patch to its left. If that has the same colour, only a mark parts the two. */
	uint16_t left;

	/* For whoever inks it. */
	int strokes;	    /* how often a row crosses two marks close together, as in text */
	int text_lightness; /* above 0 if the text is lighter than its ground */
	uint8_t ink;	    /* or an enum pixel_class */
};

struct patches {
	uint16_t *labels;     /* a plane of indices into `list`; photos and margins are outside */
	struct planes ground; /* each pixel's colour without the marks, in scratch planes 0 to 2 */
	int slack;	      /* how far a lossy file smears Cb and Cr */
	int count;
	struct patch *list;
};

/* Uses all the scratch planes. 0 or -ENOMEM; in either case the caller calls patches_clear(). */
int patches_find(struct sheet *sheet, struct patches *ret);
void patches_clear(struct patches *patches);

static inline void patches_clear_cleanup(struct patches *patches)
{
	patches_clear(patches);
}
