#include "render/draw/layout/node.h"

#include <stdio.h>
#include <string.h>

#include "render/draw/commands/command.h"
#include "render/draw/screens/screens.h"
#include "render/drawcustom/drawcustom.h"

int drawing_run(struct painter *painter, enum content content, const cJSON *value)
{
	int r = 0;

	snprintf(painter->where, sizeof(painter->where), "%s", content_names[content]);
	if (content == CONTENT_DRAW)
		r = command_run_all(painter, value);
	else if (content == CONTENT_DRAWCUSTOM)
		r = drawcustom_run(painter, value);
	else if (content == CONTENT_TEST_PATTERN)
		r = test_pattern_draw(painter, value);
	else
		return 0;
	return r < 0 ? r : 1;
}

static int draw_apart(struct painter *painter, struct view *view, struct rect box)
{
	struct warnings warnings = {0};
	struct render_context context = *painter->context;
	struct painter inner;

	CLEANUP(canvas_free)
	struct canvas *canvas = canvas_new(box.width, box.height, CANVAS_WHITE);
	if (!canvas)
		return error_no_memory(painter->error);
	if (view->place == VIEW_NODE)
		context.warnings = &warnings;

	int r = painter_init(&inner, canvas, &context);
	inner.all_segments = painter->all_segments;
	if (r >= 0)
		r = drawing_run(&inner,
				(enum content)names_find(NAMES(content_names), view->type->name),
				view->args.values[0]);
	if (r >= 0) {
		marks_flush(&inner.marks);
		marks_paste(&painter->marks, canvas, box.x, box.y);
	}
	painter->all_segments = inner.all_segments;
	painter_clear(&inner);
	for (unsigned i = 0; i < warnings.count; i++)
		painter_warn(painter, "%s", warnings.messages[i]);
	return MIN(r, 0);
}

const struct view_type draw_view = {
	.name = "draw", PARAMS(NEEDS("commands", ANY)), .draw = draw_apart};
const struct view_type drawcustom_view = {
	.name = "drawcustom", PARAMS(NEEDS("drawcustom", ANY)), .draw = draw_apart};
const struct view_type test_pattern_view = {
	.name = "test_pattern", PARAMS(NEEDS("wanted", ANY)), .draw = draw_apart};
