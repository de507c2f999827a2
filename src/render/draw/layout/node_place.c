/* The box of each node, the strips of its title and footer, and the sizes of its text. */
#include "render/draw/layout/node.h"

#include <string.h>

#include "render/draw/data/series.h"
#include "render/draw/markdown/markdown.h"
#include "render/draw/rows/grid.h"
#include "render/draw/screens/screens.h"

#define NODE_WIDTH_MIN 26
#define INSIDE_HEIGHT_MIN 9 /* what a title or footer must leave */

/* Whether its box is the whole screen's. */
static bool is_outermost(const struct node *node)
{
	for (node = node->parent; node; node = node->parent)
		if (node->count > 1 || node->titles.title)
			return false;
	return true;
}

/* A node that is nearly as high as the screen has room for larger text. */
static int text_size_in(const struct canvas *canvas, const struct node *node)
{
	int size = screen_text_size(canvas);

	return 3 * node->box.height > 2 * canvas->height ? CLAMP(2 * size - 10, size, size * 3 / 2)
							 : size;
}

static bool has_caption(const struct node *node)
{
	return node->view.type == &image_view || node->view.type == &qr_view;
}

/* A ruled title gives up a quarter of its size for the sake of one line, and no more. */
static int one_line_size(const struct canvas *canvas, struct paragraph *text, int size,
			 double width, bool is_label)
{
	int fitting = widget_steady_size(canvas, text, width);

	return CLAMP(fitting, is_label ? TEXT_SIZE_MIN : MAX(size * 3 / 4, TEXT_SIZE_MIN), size);
}

static void choose_title_sizes(const struct canvas *canvas, struct node *node)
{
	const struct titles *titles = &node->titles;
	struct rect box = node->box;
	int text = screen_text_size(canvas);
	bool is_label = node->is_centered && !is_outermost(node);
	int title = is_outermost(node) ? MIN(text * (node->count > 0 ? 6 : 7) / 4, box.height / 7)
				       : MIN(text_size_in(canvas, node), box.height / 5);
	int footer = MIN(text * 3 / 4 + 1, box.height / (is_outermost(node) ? 11 : 6));

	node->header.is_label = is_label;
	node->footer.is_label = is_label || has_caption(node);
	node->has_labels_beside =
		is_label && box.height < 3 * text && box.width >= 7 * box.height / 2;
	if (node->has_labels_beside) {
		box.width /= 3;
		title = footer = MIN(text, box.height * 2 / 3);
	} else if (is_label && node->view.type == &text_view) {
		title = footer = MIN(text, MIN(box.height / 5, box.width * 2 / 11));
	} else if (is_label) {
		title = footer = MIN(text * 5 / 4, box.height / 5);
	} else if (node->footer.is_label) {
		footer = MIN(text * 9 / 8, box.height / 7);
	}

	title = MAX(title, TEXT_SIZE_MIN + 1);
	footer = MAX(footer, TEXT_SIZE_MIN + 1);
	if (titles_have_header(titles))
		node->header.size =
			one_line_size(canvas, titles->title, title,
				      box.width - (titles->icon ? 1.8 * title : 0), is_label);
	if (titles->footer)
		node->footer.size =
			one_line_size(canvas, titles->footer, footer, box.width, is_label);
	if (titles->footer && titles->title && is_label)
		node->usual[SHARED_FOOTER] =
			MIN(widget_usual_size(canvas, titles->footer, box.width), footer);
	if (!is_outermost(node)) {
		node->shared[SHARED_TITLE] = node->header.size;
		node->shared[SHARED_FOOTER] = node->footer.size;
	}
}

/* The screen's own title, and a caption, take more lines where they need them. */
static int strip_height(const struct node *node, struct paragraph *text, const struct strip *strip,
			int percent)
{
	bool may_wrap =
		text && (is_outermost(node) || (has_caption(node) && text == node->titles.footer));
	int height = (strip->size * percent + 50) / 100;

	if (!may_wrap)
		return height;
	int lines =
		paragraph_set(text,
			      (struct setting){.size = strip->size,
					       .width = MAX(node->box.width - 2 * strip->size, 1),
					       .max_lines = 3,
					       .wrap = true})
			->lines;
	if (paragraph_em_width(text) * strip->size * TEXT_HINTED <= node->box.width &&
	    !strchr(paragraph_text(text), '\n'))
		lines = 1;
	return MAX(MIN(height + (lines - 1) * (strip->size * 6 / 5 + 1), node->box.height / 3),
		   height);
}

static int space_beside(const struct node *node, const struct strip *strip, int gap)
{
	if (node->count > 0)
		return gap * 2 / 3;
	return MIN(gap, strip->size / 2 - 2);
}

/* Takes the strips off the node's box. One that finds no room stays empty. */
static void place_strips(struct node *node, int gap)
{
	struct rect box = node->box;

	if (titles_have_header(&node->titles)) {
		struct strip *strip = &node->header;
		int height =
			strip_height(node, node->titles.title, strip, strip->is_label ? 130 : 150);
		int space = strip->is_label ? strip->size / 8 : space_beside(node, strip, gap);

		if (box.height - height - space >= INSIDE_HEIGHT_MIN) {
			strip->box = (struct rect){box.x, box.y, box.width, height};
			box.y += height + space;
			box.height -= height + space;
		}
	}
	if (node->titles.footer) {
		struct strip *strip = &node->footer;
		int height =
			strip_height(node, node->titles.footer, strip, strip->is_label ? 130 : 145);
		int space =
			node->header.is_label ? strip->size / 8 : space_beside(node, strip, gap);

		if (box.height - height - space >= INSIDE_HEIGHT_MIN) {
			strip->box = (struct rect){box.x, box.y + box.height - height, box.width,
						   height};
			box.height -= height + space;
		}
	}
	node->inside = box;
}

/* A flat node has its title at the left and its footer at the right. */
static void place_strips_beside(struct node *node)
{
	struct rect box = node->box;
	int third = box.width / 3;

	if (titles_have_header(&node->titles)) {
		node->header.box = (struct rect){box.x, box.y, third, box.height};
		box.x += third;
		box.width -= third;
	}
	if (node->titles.footer) {
		box.width -= third;
		node->footer.box = (struct rect){box.x + box.width, box.y, third, box.height};
	}
	node->inside = box;
}

/* On a tall panel, a row whose nodes would be too narrow for a word runs down instead, and all
 * within it is turned with it. */
static bool must_turn(const struct node *node, int gap)
{
	if (node->parent && node->parent->is_turned)
		return true;
	return node->shape == NODE_ROW && node->count > 0 &&
	       node->inside.height > node->inside.width &&
	       (node->inside.width + gap) / node->count - gap < NODE_WIDTH_MIN;
}

/* Edges fall at the same places for the same shares, so that the nodes of two rows line up. */
static void divide(struct node *node, int gap)
{
	bool is_row = node_runs_across(node);
	int length = is_row ? node->inside.width : node->inside.height;
	double total = 0;
	double before = 0;

	gap = MIN(gap, length / (4 * node->count));
	for (int i = 0; i < node->count; i++)
		total += node->children[i].weight;
	for (struct node *child = node->children; child < node->children + node->count; child++) {
		int start = (int)lround((length + gap) * before / total);
		before += child->weight;
		int size = MAX((int)lround((length + gap) * before / total) - gap - start, 0);

		child->box = node->inside;
		*(is_row ? &child->box.x : &child->box.y) += start;
		*(is_row ? &child->box.width : &child->box.height) = size;
	}
}

static void place_boxes(const struct canvas *canvas, struct tree *tree, bool are_sizes_agreed)
{
	for (struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
		if (!are_sizes_agreed) {
			choose_title_sizes(canvas, node);
		} else if (!is_outermost(node)) {
			node->header.size = node->shared[SHARED_TITLE];
			node->footer.size = node->shared[SHARED_FOOTER];
		}
		node->header.box = node->footer.box = (struct rect){0};
		if (node->has_labels_beside)
			place_strips_beside(node);
		else
			place_strips(node, tree->gap);
		node->is_turned = must_turn(node, tree->gap);
		if (node->count > 0)
			divide(node, tree->gap);
	}
}

/* Large sizes go in steps, so that a little more text seldom changes them. */
static int step_down(int size)
{
	int step = size >= 28 ? 4 : size >= 14 ? 2 : 1;

	return size / step * step;
}

static void measure_leaf(struct painter *painter, struct node *node)
{
	struct view *view = &node->view;
	int body = step_down(text_size_in(painter->canvas, node));

	view->limit.body = body;
	struct text_sizes sizes = view_measure(painter, view, node->inside);

	/* A sensor that drops out never takes its neighbours' size down with it. */
	if (view->usual > 0 && reading_is_missing(view->args.values[0]))
		sizes.display = view->usual;
	if (view->usual > 0 &&
	    (node->titles.title || node->titles.footer || cell_is_number(view->args.values[0])))
		node->usual[SHARED_DISPLAY] = view->usual;
	node->shared[SHARED_BODY] = sizes.body > 0 ? step_down(sizes.body) : body;
	node->shared[SHARED_DISPLAY] = sizes.display;
	node->shared[SHARED_HEIGHT] = view->height;
}

/* The height that text takes at the size that it has agreed on. */
static void measure_height(struct painter *painter, struct node *node)
{
	int size = node->shared[SHARED_DISPLAY];

	/* With no peer and no label it moves nothing when it changes, and needs no room kept. */
	if (!node->has_peer && !node->titles.title && !node->titles.footer) {
		node->shared[SHARED_DISPLAY] = node->shared[SHARED_HEIGHT] = 0;
	} else if (node->shared[SHARED_HEIGHT] > 0) {
		node->view.limit.display = size;
		view_measure(painter, &node->view, node->inside);
		node->shared[SHARED_HEIGHT] = node->view.height;
		node->usual[SHARED_HEIGHT] = node->usual[SHARED_DISPLAY] > 0 ? size * 6 / 5 : 0;
	}
}

/* Labels stay close to what they name. */
static void gather_labels(struct node *node)
{
	int spare = node->inside.height - node->shared[SHARED_HEIGHT];
	int above = rect_is_empty(node->header.box) ? 0 : node->header.size / 8;
	int below = rect_is_empty(node->footer.box) ? 0 : node->footer.size / 8;

	if (node->shared[SHARED_HEIGHT] == 0 || spare <= 0)
		return;
	node->inside.y += spare / 2;
	node->inside.height -= spare;
	if (node->has_labels_beside)
		return;
	node->header.box.y += MAX(spare / 2 - above, 0);
	node->footer.box.y -= MAX(spare - spare / 2 - below, 0);
}

static void agree_on_sizes(struct painter *painter, struct tree *tree)
{
	int floor = screen_text_floor(painter->canvas);
	struct node *end = tree->nodes + tree->count;

	for (struct node *node = tree->nodes; node < end; node++)
		if (node->view.type && !is_outermost(node) && !rect_is_empty(node->inside))
			measure_leaf(painter, node);
	tree_share(tree, SHARED_BODY, floor);
	tree_share(tree, SHARED_DISPLAY, floor);

	for (struct node *node = tree->nodes; node < end; node++)
		if (node->view.type == &text_view)
			measure_height(painter, node);
	tree_share(tree, SHARED_HEIGHT, 0);

	for (struct node *node = tree->nodes; node < end; node++) {
		node->view.limit = (struct text_sizes){node->shared[SHARED_BODY],
						       node->shared[SHARED_DISPLAY]};
		gather_labels(node);
	}

	/* A single content is not to dwarf its title. */
	struct node *root = tree->nodes;
	if (root->titles.title && root->view.type == &text_screen_view)
		root->view.limit.display = screen_text_size(painter->canvas) * 5 / 2;
	else if (root->titles.title && root->view.type == &markdown_view)
		root->view.limit.body = screen_text_size(painter->canvas) * 8 / 5;
}

static int margin_of(const struct canvas *canvas, const struct tree *tree)
{
	const struct node *root = tree->nodes;

	if (root->shape != NODE_LEAF)
		return tree->gap;
	if (titles_have_header(&root->titles) || root->titles.footer || root->titles.alert ||
	    root->view.type->wants_margin)
		return screen_margin(canvas);
	return 0;
}

void tree_place(struct painter *painter, struct tree *tree)
{
	const struct canvas *canvas = painter->canvas;

	tree->gap = screen_gap(canvas);
	int margin = margin_of(canvas, tree);
	tree->nodes->box = rect_inset(painter_bounds(painter), margin, margin);

	place_boxes(canvas, tree, false);
	tree_share(tree, SHARED_TITLE, screen_text_floor(canvas));
	tree_share(tree, SHARED_FOOTER, screen_text_floor(canvas));
	place_boxes(canvas, tree, true);
	agree_on_sizes(painter, tree);
}
