/* QR codes, with a whole number of pixels to a module. */
#pragma once

#include "render/draw/paint/painter.h"

#define QR_QUIET_ZONE 4 /* modules, as the standard asks */

enum qr_level { QR_AUTO, QR_LOW, QR_MEDIUM, QR_QUARTILE, QR_HIGH };

struct qr_style {
	enum qr_level level; /* QR_AUTO: the most error correction that costs no size */
	int module;	     /* pixels; 0 for the largest that fits, centred in the box */
	int border;	     /* modules; below 0 for the standard's, or less where room is short */
	struct color color, background;
	bool may_be_empty;
};

/* Sets painter->extent to the code with its border. */
int qr_draw(struct painter *painter, const char *text, struct rect box, struct qr_style style);
