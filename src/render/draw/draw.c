/* The entry of the drawing module. */
#include <stdio.h>

#include "render/draw/card/card.h"
#include "render/draw/commands/command.h"
#include "render/draw/data/data_widgets.h"
#include "render/draw/screens/screens.h"
#include "render/drawcustom/drawcustom.h"

static int draw_screen(struct painter *painter, screen_fn *screen, const cJSON *value)
{
	painter_begin_widget(painter);
	int r = screen(painter, value);
	painter_end_widget(painter);
	if (r >= 0)
		r = painter_status(painter);
	return r < 0 ? error_prefix(painter->error, r, "%s", painter->where) : 0;
}

static int draw_view(struct painter *painter, const struct view_type *type, const cJSON *value)
{
	CLEANUP(view_clear) struct view view = view_start(type, VIEW_SCREEN);
	int margin = type->wants_margin ? screen_margin(painter->canvas) : 0;

	int r = view_bind(&view, value, painter->error);
	if (r >= 0)
		r = view_read(painter, &view);
	if (r >= 0)
		r = view_draw(painter, &view, rect_inset(painter_bounds(painter), margin, margin));
	return r < 0 ? error_prefix(painter->error, r, "%s", painter->where) : 0;
}

static int draw_kind(struct painter *painter, enum content content, const cJSON *value)
{
	snprintf(painter->where, sizeof(painter->where), "%s", content_names[content]);
	switch (content) {
	case CONTENT_DRAW:
		return command_run_all(painter, value);
	case CONTENT_TEXT:
		return draw_screen(painter, screen_text, value);
	case CONTENT_CARD:
		return draw_screen(painter, screen_card, value);
	case CONTENT_QR:
		return draw_screen(painter, screen_qr, value);
	case CONTENT_DRAWCUSTOM:
		return drawcustom_run(painter, value);
	case CONTENT_TEST_PATTERN:
		return draw_screen(painter, screen_test_pattern, value);
	case CONTENT_TABLE:
		return draw_view(painter, &table_view, value);
	case CONTENT_CHART:
		return draw_view(painter, &chart_view, value);
	case CONTENT_MARKDOWN:
	case CONTENT_LAYOUT:
	case CONTENT_IMAGE:
	case CONTENT_COUNT:
		break;
	}
	return error_set(painter->error, -EINVAL, "\"%s\" is not a drawing", painter->where);
}

int draw_content(enum content content, const cJSON *value, struct canvas *canvas,
		 const struct render_context *context)
{
	struct painter painter;

	int r = painter_init(&painter, canvas, context);
	if (r >= 0)
		r = draw_kind(&painter, content, value);
	if (r >= 0)
		marks_flush(&painter.marks);
	painter_clear(&painter);
	return r;
}
