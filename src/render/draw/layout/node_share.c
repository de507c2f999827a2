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

/* The one of two values that leaves room for both; `b` may be 0 for none. */
static int for_both(enum shared which, int a, int b)
{
	return which == SHARED_HEIGHT ? MAX(a, b) : size_within(a, b);
}

static int agree(const struct tree *tree, const int *leaders, int leader, enum shared which)
{
	int usual = 0;
	int all = 0;
	int members = 0;
	int outgrown = 0;

	for (int i = 0; i < tree->count; i++) {
		int own = tree->nodes[i].shared[which];
		int short_one = tree->nodes[i].usual[which];

		if (leaders[i] == leader) {
			usual = for_both(which, short_one > 0 ? short_one : own, usual);
			all = for_both(which, own, all);
			members++;
		}
	}
	for (int i = 0; i < tree->count; i++)
		outgrown += leaders[i] == leader &&
			    for_both(which, tree->nodes[i].shared[which], usual) != usual;
	return members > 2 && outgrown <= 1 ? usual : all;
}

void tree_share(struct tree *tree, enum shared which, int floor)
{
	struct node *nodes = tree->nodes;
	int leaders[NODES_MAX + 1];
	int agreed[NODES_MAX + 1];

	for (int i = 0; i < tree->count; i++) {
		leaders[i] = i;
		nodes[i].has_peer = false;
		for (int j = 0; j < i && nodes[i].shared[which] > 0; j++)
			if (nodes[j].shared[which] > 0 && are_peers(&nodes[i], &nodes[j], which)) {
				leaders[leader_of(leaders, j)] = i;
				nodes[i].has_peer = nodes[j].has_peer = true;
			}
	}
	for (int i = 0; i < tree->count; i++)
		leaders[i] = leader_of(leaders, i);
	for (int i = 0; i < tree->count; i++)
		agreed[i] = leaders[i] == i ? agree(tree, leaders, i, which) : 0;
	for (int i = 0; i < tree->count; i++) {
		int *own = &nodes[i].shared[which];

		*own = MAX(agreed[leaders[i]], which == SHARED_HEIGHT ? *own : MIN(*own, floor));
	}
}
