/* A screen is a tree of nodes: rows and columns, with a view at each leaf, and perhaps a title and
 * a footer around any of them. A request for one content is a tree of one node.
 *
 * Boxes follow from the weights alone, and never from what is in them. */
#pragma once

#include "render/draw/widgets/titles.h"

#define NODES_MAX 256

enum node_shape { NODE_LEAF, NODE_ROW, NODE_COLUMN };

/* What a node shares with its peers. */
enum shared {
	SHARED_BODY,
	SHARED_DISPLAY,
	SHARED_HEIGHT,
	SHARED_TITLE,
	SHARED_FOOTER,
	SHARED_COUNT
};

struct node {
	const cJSON *json;
	struct node *parent;
	int index;	 /* among its parent's children */
	const char *key; /* its kind, as a path has it */

	enum node_shape shape;
	struct node *children;
	int count;
	bool has_lines;
	struct view view; /* of a leaf */
	bool is_centered; /* so its title and footer are labels */
	double weight;
	struct titles titles;

	struct rect box; /* with the title and footer */
	bool is_turned;	 /* a row that runs down, or a column across */
	bool has_labels_beside;
	struct strip header, footer;
	struct rect inside;
	bool has_peer;		  /* for the value that was last shared */
	int shared[SHARED_COUNT]; /* in pixels; 0 where it takes no part */
	int usual[SHARED_COUNT];  /* of a reading: what that would be with a short one */
};

/* Parents come before their children, and siblings stand together. */
struct tree {
	struct node *nodes;
	int count;
	const char *name; /* of the content */
	cJSON *options;	  /* those of the request, as arguments */
	int gap;	  /* between nodes, and around them */
};

static inline bool node_runs_across(const struct node *node)
{
	return (node->shape == NODE_ROW) != node->is_turned;
}

/* tree_clear() is due even if this fails. */
int tree_read(struct painter *painter, enum content content, const cJSON *value, struct tree *tree);
void tree_clear(struct tree *tree);

/* Gives every node its boxes and its sizes of text. */
void tree_place(struct painter *painter, struct tree *tree);

/* Brings one of the shared values of all nodes to that of their peers: the most for a height, and
 * else the least, though no node is taken below `floor` by another. A reading that is the only one
 * of three or more to outgrow the usual value moves no other, and shrinks as it is drawn. */
void tree_share(struct tree *tree, enum shared which, int floor);

int tree_draw(struct painter *painter, struct tree *tree);

/* Puts the node's path, such as "layout: column[0].row[1]", in painter->where. */
void node_locate(struct painter *painter, const struct tree *tree, const struct node *node);

/* Puts that path, and the kind of the node, before the message. Returns `r`. */
int node_fail(struct painter *painter, const struct tree *tree, const struct node *node, int r);

/* The contents that place things by coordinates, and so have a canvas of their own in a tree. */
extern const struct view_type draw_view, drawcustom_view, test_pattern_view;

/* Draws one of them on the painter's whole canvas. 1 if it did, 0 if the content is another. */
int drawing_run(struct painter *painter, enum content content, const cJSON *value);
