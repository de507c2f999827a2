/* The kinds of content that lay themselves out on the whole canvas. */
#pragma once

#include "render/draw/paint/painter.h"

typedef int screen_fn(struct painter *painter, const cJSON *value);
screen_fn screen_text, screen_qr, screen_test_pattern;
