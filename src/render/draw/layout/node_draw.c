#include "render/draw/layout/node.h"

#define NODE_SIDE_MIN 4

static void draw_lines(struct painter *painter, const struct node *node)
{
	for (const struct node *child = node->children + 1; child < node->children + node->count;
	     child++) {
		struct rect before = child[-1].box;
		struct rect line = child->box;

		if (node_runs_across(node))
			line = (struct rect){(before.x + before.width + line.x - 1) / 2, line.y, 1,
					     line.height};
		else
			line = (struct rect){line.x, (before.y + before.height + line.y - 1) / 2,
					     line.width, 1};
		painter_divider(painter, line);
	}
}

static int draw_titles(struct painter *painter, const struct tree *tree, const struct node *node)
{
	const struct titles *titles = &node->titles;
	int r = 0;

	if (!rect_is_empty(node->header.box))
		r = titles_draw_header(painter, titles, node->header);
	else if (titles_have_header(titles))
		painter_warn(painter, "there is no room for the title");
	if (r >= 0 && !rect_is_empty(node->footer.box))
		r = titles_draw_footer(painter, titles, node->footer);
	else if (titles->footer)
		painter_warn(painter, "there is no room for the footer");

	/* With no title to carry it, an alert is a frame in the gap around the node. */
	if (titles->alert && rect_is_empty(node->header.box)) {
		int out = node->parent ? (tree->gap + 1) / 2 : node->box.x;
		painter_outline(painter, rect_inset(node->box, -out, -out), out,
				MAX(out * 2 / 3, 2), COLOR_RED);
	}
	return r;
}

static int draw_leaf(struct painter *painter, const struct tree *tree, struct node *node)
{
	struct rect reach = rect_inset(node->inside, -tree->gap / 2, -tree->gap / 2);

	if (rect_is_empty(node->inside) ||
	    (node->parent && MIN(node->inside.width, node->inside.height) < NODE_SIDE_MIN)) {
		painter_warn(painter, "there is no room for the %s", node->key);
		return 0;
	}
	cairo_save(painter->cr);
	if (node->parent) {
		cairo_rectangle(painter->cr, reach.x, reach.y, reach.width, reach.height);
		cairo_clip(painter->cr);
	}
	int r = view_draw(painter, &node->view, node->inside);
	cairo_restore(painter->cr);
	return r;
}

int tree_draw(struct painter *painter, struct tree *tree)
{
	for (struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
		node_locate(painter, tree, node);
		int r = node->view.type ? draw_leaf(painter, tree, node) : 0;

		painter_begin_widget(painter);
		if (node->has_lines && node->count > 1)
			draw_lines(painter, node);
		if (r >= 0)
			r = draw_titles(painter, tree, node);
		painter_end_widget(painter);
		if (r >= 0)
			r = painter_status(painter);
		if (r < 0)
			return node_fail(painter, tree, node, r);
	}
	return 0;
}
