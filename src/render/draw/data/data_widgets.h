/* The widgets that show readings and rows. */
#pragma once

#include "render/draw/widgets/widgets.h"

extern const struct view_type bar_view, gauge_view, chart_view, table_view;

enum direction { DIRECTION_RIGHT, DIRECTION_LEFT, DIRECTION_UP, DIRECTION_DOWN };
enum chart_type { CHART_LINE, CHART_AREA, CHART_BARS, CHART_BAR, CHART_TYPE_COUNT };
extern const char *const chart_type_names[CHART_TYPE_COUNT];
