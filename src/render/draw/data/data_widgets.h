/* The widgets that show readings and rows. */
#pragma once

#include "render/draw/widgets/widgets.h"

command_fn widget_bar, widget_gauge, widget_chart, widget_table;

enum direction { DIRECTION_RIGHT, DIRECTION_LEFT, DIRECTION_UP, DIRECTION_DOWN };
enum chart_type { CHART_LINE, CHART_AREA, CHART_BARS, CHART_BAR, CHART_TYPE_COUNT };
extern const char *const chart_type_names[CHART_TYPE_COUNT];
