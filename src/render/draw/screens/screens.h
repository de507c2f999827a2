/* The kinds of content that are no widget. */
#pragma once

#include "render/draw/widgets/widgets.h"

extern const struct view_type text_screen_view;

/* On the painter's whole canvas. */
int test_pattern_draw(struct painter *painter, const cJSON *value);
