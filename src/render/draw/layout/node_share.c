/* Which nodes agree on their sizes: siblings, and those at the same place in siblings of the same
 * build, as the names of the days are in a forecast of five columns. */
#include "render/draw/layout/node.h"

/* The two ancestors that are siblings, if the nodes have the same place below them. */
static bool are_related(const struct node **a, const struct node **b)
{
	while ((*a)->parent != (*b)->parent) {
		const struct node *p = (*a)->parent;
		const struct node *q = (*b)->parent;

		if (!p || !q || (*a)->index != (*b)->index || p->shape != q->shape ||
		    p->count != q->count)
			return false;
		*a = p;
		*b = q;
	}
	return true;
}

static bool are_peers(const struct node *a, const struct node *b, enum shared which)
{
	bool is_title = which == SHARED_TITLE || which == SHARED_FOOTER;
	bool is_label = which == SHARED_TITLE ? a->header.is_label : a->footer.is_label;

	if (is_title &&
	    is_label != (which == SHARED_TITLE ? b->header.is_label : b->footer.is_label))
		return false;
	/* Ruled titles agree all over the screen. */
	if (is_title && !is_label)
		return true;
	if (!is_title && which != SHARED_BODY && a->view.type != b->view.type)
		return false;
	if (!are_related(&a, &b))
		return false;
	/* More weight in a column is how a headline is asked for. */
	return which == SHARED_BODY || a->parent->shape == NODE_ROW || a->weight == b->weight;
}

static int leader_of(const int *leaders, int index)
{
	while (leaders[index] != index)
		index = leaders[index];
	return index;
}

void tree_share(struct tree *tree, enum shared which, int floor)
{
	struct node *nodes = tree->nodes;
	int leaders[NODES_MAX + 1];
	int agreed[NODES_MAX + 1] = {0};

	for (int i = 0; i < tree->count; i++) {
		leaders[i] = i;
		nodes[i].has_peer = false;
		for (int j = 0; j < i && nodes[i].shared[which] > 0; j++)
			if (nodes[j].shared[which] > 0 && are_peers(&nodes[i], &nodes[j], which)) {
				leaders[leader_of(leaders, j)] = i;
				nodes[i].has_peer = nodes[j].has_peer = true;
			}
	}
	for (int i = 0; i < tree->count; i++) {
		int *value = &agreed[leader_of(leaders, i)];
		int own = nodes[i].shared[which];

		*value = which == SHARED_HEIGHT ? MAX(*value, own) : size_within(own, *value);
	}
	for (int i = 0; i < tree->count; i++) {
		int value = agreed[leader_of(leaders, i)];
		int *own = &nodes[i].shared[which];

		*own = which == SHARED_HEIGHT ? value : MIN(*own, MAX(value, floor));
	}
}
