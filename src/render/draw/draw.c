/* The entry of the drawing module. */
#include "render/draw/layout/node.h"

static int draw_tree(struct painter *painter, enum content content, const cJSON *value)
{
	struct tree tree;

	int r = tree_read(painter, content, value, &tree);
	if (r >= 0) {
		tree_place(painter, &tree);
		r = tree_draw(painter, &tree);
	}
	tree_clear(&tree);
	return r;
}

int draw_content(enum content content, const cJSON *value, struct canvas *canvas,
		 const struct render_context *context)
{
	struct painter painter;

	int r = painter_init(&painter, canvas, context);
	if (r >= 0 && !render_has_titles(context->options))
		r = drawing_run(&painter, content, value);
	if (r == 0)
		r = draw_tree(&painter, content, value);
	if (r >= 0)
		marks_flush(&painter.marks);
	painter_clear(&painter);
	return MIN(r, 0);
}
