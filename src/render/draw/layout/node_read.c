/* JSON to a tree. */
#include "render/draw/layout/node.h"

#include <stdio.h>
#include <string.h>

#include "render/draw/card/card.h"
#include "render/draw/markdown/markdown.h"
#include "render/draw/screens/screens.h"

#define WEIGHT_MAX 10000

static const struct kind {
	const char *name;
	const struct view_type *view;
	enum node_shape shape;
	bool is_centered;
} kinds[] = {
	{"row", .shape = NODE_ROW},
	{"column", .shape = NODE_COLUMN},
	{"layout", .shape = NODE_COLUMN},
	{"card", .view = &card_view},
	{"table", .view = &table_view},
	{"chart", .view = &chart_view},
	{"markdown", .view = &markdown_view},
	{"image", .view = &image_view},
	{"qr", .view = &qr_view, .is_centered = true},
	{"gauge", .view = &gauge_view, .is_centered = true},
	{"bar", .view = &bar_view, .is_centered = true},
	{"draw", .view = &draw_view},
	{"drawcustom", .view = &drawcustom_view},
	{"test_pattern", .view = &test_pattern_view},
	/* These two are also parameters of others, and so come last. */
	{"text", .view = &text_view, .is_centered = true},
	{"icon", .view = &icon_view, .is_centered = true},
};

static const struct param node_params[] = {TAKES("weight", NUMBER), TITLES, TAKES("lines", BOOL)};

void tree_clear(struct tree *tree)
{
	for (int i = 0; i < tree->count; i++) {
		view_clear(&tree->nodes[i].view);
		titles_clear(&tree->nodes[i].titles);
	}
	free(tree->nodes);
	cJSON_Delete(tree->options);
}

void node_locate(struct painter *painter, const struct tree *tree, const struct node *node)
{
	static const char cut[] = ".…";
	char path[sizeof(painter->where) - 20];
	char *start = path + sizeof(path) - 1;

	/* From its end, as that is the part to keep of one that is too long. */
	*start = '\0';
	for (; node->parent && node->parent->parent; node = node->parent) {
		char step[32];
		size_t length =
			(size_t)(cJSON_IsArray(json_member(node->parent->json, node->parent->key))
					 ? snprintf(step, sizeof(step), ".%s[%d]",
						    node->parent->key, node->index)
					 : snprintf(step, sizeof(step), ".%s", node->parent->key));

		if (length > (size_t)(start - path) - strlen(cut)) {
			start -= strlen(cut);
			memcpy(start, cut, sizeof(cut) - 1);
			break;
		}
		start -= length;
		memcpy(start, step, length);
	}
	snprintf(painter->where, sizeof(painter->where), "%.16s%s%s", tree->name,
		 *start ? ": " : "", start + (*start != '\0'));
}

int node_fail(struct painter *painter, const struct tree *tree, const struct node *node, int r)
{
	const char *message = painter->error->message;
	size_t length = node->key ? strlen(node->key) : 0;
	bool is_named = length > 0 && strncmp(message, node->key, length) == 0 &&
			strchr(":[", message[length]);

	if (node->key && !is_named)
		r = error_prefix(painter->error, r, "%s", node->key);
	node_locate(painter, tree, node);
	return node->parent ? error_prefix(painter->error, r, "%s", painter->where) : r;
}

static const cJSON *find_member(const cJSON *object, const char *name)
{
	const cJSON *member = object->child;

	while (member && !name_equal(member->string, name))
		member = member->next;
	return member;
}

static int refuse_kindless(const cJSON *object, struct error *error)
{
	struct args own = {.params = node_params, .count = ARRAY_SIZE(node_params)};
	const char *stranger = NULL;
	char list[200];

	for (const cJSON *member = object->child; member; member = member->next)
		if (args_find(&own, member->string) < 0 &&
		    (!stranger || names_nearest(NAMES(kinds), member->string)))
			stranger = member->string;
	if (stranger && names_nearest(NAMES(kinds), stranger))
		return names_lookup(NAMES(kinds), stranger, "a kind of node", error);

	names_join(NAMES(kinds), list, sizeof(list));
	if (stranger)
		return error_set(error, -EINVAL, "\"%.60s\" is not a kind of node; use %s",
				 stranger, list);
	return error_set(error, -EINVAL, "the node holds nothing; give it a %s", list);
}

static int add_children(struct painter *painter, struct tree *tree, struct node *node,
			const cJSON *value)
{
	bool is_layout = strcmp(node->key, "layout") == 0;

	if (!is_layout && !cJSON_IsArray(value))
		return error_set(painter->error, -EINVAL, "expected an array of nodes, got %s",
				 json_type_name(value));
	node->children = tree->nodes + tree->count;
	for (const cJSON *item = is_layout ? value : value->child; item;
	     item = is_layout ? NULL : item->next) {
		if (tree->count == NODES_MAX + 1)
			return error_set(painter->error, -E2BIG, "more nodes than the limit of %d",
					 NODES_MAX);
		tree->nodes[tree->count++] =
			(struct node){.json = item, .parent = node, .index = node->count++};
	}
	if (node->count == 0)
		painter_warn(painter, "the %s is empty", node->key);
	return 0;
}

/* A key beside the node's kind is the node's own, or else a parameter of its view. */
static int bind_key(struct node *node, struct args *own, const cJSON *member, struct error *error)
{
	static const char *const coordinates[] = {"x", "y", "width", "height", "w", "h", "anchor"};
	struct args *args = node->view.type ? &node->view.args : own;
	const char *key = member->string;

	int index = args_find(own, key);
	if (index >= 0 && !(node->view.type && name_equal(key, "lines"))) {
		args_store(own, (size_t)index, member);
		return 0;
	}
	if (names_find(NAMES(coordinates), key) >= 0)
		return error_set(error, -EINVAL,
				 "a node has no \"%s\"; \"weight\" sets its share of the room",
				 key);

	index = name_equal(key, node->key) ? -EEXIST : args_find(args, key);
	if (index >= 0) {
		args_store(args, (size_t)index, member);
		return 0;
	}
	if (names_find(NAMES(kinds), key) >= 0)
		return error_set(error, -EINVAL,
				 "the node also has \"%s\"; put the two in a \"row\" or \"column\"",
				 key);
	/* YAML reads {text: Hello, world} as a key "world" with no value. */
	if (cJSON_IsNull(member))
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not one of its parameters; between { and }, quote "
				 "text that holds a comma",
				 key);
	if (names_nearest(args_names(own), key))
		args = own;
	return names_lookup(args_names(args), key, "one of its parameters", error);
}

static int bind_view(struct node *node, const struct view_type *type, enum view_place place,
		     const cJSON *value, struct error *error)
{
	static const char *const lengths[] = {"x", "y", "width", "height"};

	node->view = view_start(type, place);
	int r = view_bind(&node->view, value, error);
	for (size_t i = 0; i < ARRAY_SIZE(lengths) && r >= 0; i++)
		if (args_find(&node->view.args, lengths[i]) >= 0 &&
		    arg_value(&node->view.args, lengths[i]))
			r = error_set(error, -EINVAL,
				      "\"%s\" is only for commands in \"draw\"; here use %s",
				      lengths[i],
				      place == VIEW_NODE ? "\"weight\"" : "the option \"region\"");
	return r;
}

/* A card's title is drawn as those of the nodes beside it are. */
static void take_card_titles(struct node *node)
{
	struct titles *titles = node->view.type == &card_view ? card_titles(&node->view) : NULL;

	if (!titles)
		return;
	if (!node->titles.title) {
		node->titles.title = TAKE_PTR(titles->title);
		node->titles.icon = node->titles.icon ? node->titles.icon : titles->icon;
		node->titles.alert |= titles->alert;
		titles->icon = 0;
	}
	if (!node->titles.footer)
		node->titles.footer = TAKE_PTR(titles->footer);
}

static int read_own(struct painter *painter, struct node *node, struct args *own)
{
	int r = args_check(own, painter);
	if (r < 0)
		return r;

	node->has_lines = arg_bool(own, "lines", false);
	node->weight = arg_number(own, "weight", 1);
	if (!(node->weight > 0 && node->weight <= WEIGHT_MAX))
		return error_set(painter->error, -EINVAL,
				 "weight: expected more than 0 and up to %d, got %g", WEIGHT_MAX,
				 node->weight);
	return titles_read(painter, own, &node->titles);
}

static int read_node(struct painter *painter, struct tree *tree, struct node *node)
{
	struct args own = {.params = node_params, .count = ARRAY_SIZE(node_params)};
	const struct kind *kind = kinds;
	const cJSON *value = NULL;

	if (!cJSON_IsObject(node->json))
		return error_set(painter->error, -EINVAL, "expected a node such as %s, got %s",
				 cJSON_IsArray(node->json) ? "{\"column\": [...]}"
							   : "{\"text\": \"Hello\"}",
				 json_type_name(node->json));
	for (; !(value = find_member(node->json, kind->name)); kind++)
		if (kind + 1 == kinds + ARRAY_SIZE(kinds))
			return refuse_kindless(node->json, painter->error);

	node->key = kind->name;
	node->shape = kind->shape;
	node->is_centered = kind->is_centered;
	int r = kind->view ? bind_view(node, kind->view, VIEW_NODE, value, painter->error)
			   : add_children(painter, tree, node, value);
	for (const cJSON *member = node->json->child; member && r >= 0; member = member->next)
		if (member != value)
			r = bind_key(node, &own, member, painter->error);
	if (r >= 0)
		r = read_own(painter, node, &own);
	if (r >= 0 && kind->view)
		r = view_read(painter, &node->view);
	if (r >= 0)
		take_card_titles(node);
	return r;
}

/* Those that a view or a title may have a parameter for. */
static cJSON *options_as_arguments(const struct options *options)
{
	static const char *const sides[] = {"", "left", "center", "right"};
	const char *const strings[][2] = {
		{"title", options->title},	  {"footer", options->footer},
		{"font", options->font},	  {"color", options->color},
		{"align", sides[options->align]}, {"fit", fit_names[options->fit]},
	};
	CLEANUP(cJSON_Delete) cJSON *object = cJSON_CreateObject();

	for (size_t i = 0; i < ARRAY_SIZE(strings); i++)
		if (*strings[i][1] &&
		    !cJSON_AddStringToObject(object, strings[i][0], strings[i][1]))
			return NULL;
	if ((options->alert && !cJSON_AddTrueToObject(object, "alert")) ||
	    (options->size > 0 && !cJSON_AddNumberToObject(object, "size", options->size)))
		return NULL;
	return TAKE_PTR(object);
}

static void bind_options(struct tree *tree, struct args *own)
{
	struct view *view = &tree->nodes->view;

	for (const cJSON *option = tree->options->child; option; option = option->next) {
		int index = view->type ? args_find(&view->args, option->string) : -ENOENT;
		int title = args_find(own, option->string);

		/* A card plans its title together with its rows. */
		if (title >= 0 && view->type != &card_view)
			args_store(own, (size_t)title, option);
		else if (index >= 0 && (title >= 0 || !view->args.values[index]))
			args_store(&view->args, (size_t)index, option);
	}
}

static int read_root(struct painter *painter, struct tree *tree, const cJSON *value)
{
	const struct kind *kind = &kinds[names_find(NAMES(kinds), tree->name)];
	struct args own = {.params = node_params, .count = ARRAY_SIZE(node_params)};
	struct node *root = &tree->nodes[tree->count++];

	root->key = kind->name;
	root->shape = kind->shape;
	int r = kind->view
			? bind_view(root, kind->view == &text_view ? &text_screen_view : kind->view,
				    VIEW_SCREEN, value, painter->error)
			: add_children(painter, tree, root, value);
	if (r < 0)
		return r;
	bind_options(tree, &own);
	r = read_own(painter, root, &own);
	if (r >= 0 && kind->view)
		r = view_read(painter, &root->view);

	/* A card with no title leaves its alert to the frame. */
	const struct titles *titles =
		r >= 0 && kind->view == &card_view ? card_titles(&root->view) : NULL;
	root->titles.alert |= titles && titles->alert && !titles_have_header(titles);
	return r;
}

int tree_read(struct painter *painter, enum content content, const cJSON *value, struct tree *tree)
{
	*tree = (struct tree){
		.nodes = calloc(content == CONTENT_LAYOUT ? NODES_MAX + 1 : 1, sizeof(struct node)),
		.name = content_names[content],
		.options = options_as_arguments(painter->context->options),
	};
	if (!tree->nodes || !tree->options)
		return error_no_memory(painter->error);

	for (struct node *node = tree->nodes;
	     node == tree->nodes || node < tree->nodes + tree->count; node++) {
		node_locate(painter, tree, node);
		int r = node->parent ? read_node(painter, tree, node)
				     : read_root(painter, tree, value);
		if (r < 0)
			return node_fail(painter, tree, node, r);
	}
	return 0;
}
