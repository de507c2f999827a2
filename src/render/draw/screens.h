/* The kinds of content that lay themselves out on the whole canvas. */
#pragma once

#include "render/draw/painter.h"

typedef int screen_fn(struct painter *painter, const cJSON *value);
screen_fn screen_text, screen_card, screen_qr, screen_test_pattern;

/* The blank edge around a screen: a panel's bezel hides little, but text needs air. */
static inline int screen_margin(const struct canvas *canvas)
{
	return MIN(canvas->width, canvas->height) / 36;
}
