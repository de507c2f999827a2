#include "render/draw/paint/view.h"

#include <assert.h>

struct view view_start(const struct view_type *type, enum view_place place)
{
	assert(type->param_count <= PARAMS_MAX);
	return (struct view){
		.type = type,
		.place = place,
		.args = {.params = type->params, .count = type->param_count},
	};
}

void view_clear(struct view *view)
{
	if (view->state && view->type->clear)
		view->type->clear(view);
	free(view->state);
	view->state = NULL;
}

static bool holds_arguments(const struct args *args, const cJSON *object)
{
	int known = 0;
	int unknown = 0;

	for (const cJSON *member = object->child; member; member = member->next) {
		int index = args_find(args, member->string);

		if (index == 0)
			return true;
		/* Data has such keys as "title" too. */
		if (index > 0)
			known += args->params[index].type != PARAM_TEXT;
		else if (!names_nearest(args_names(args), member->string))
			unknown++;
	}
	return known > unknown || unknown == 0;
}

int view_bind(struct view *view, const cJSON *value, struct error *error)
{
	struct args *args = &view->args;

	if (cJSON_IsObject(value) &&
	    (args->params[0].type != PARAM_ANY || holds_arguments(args, value)))
		return args_bind_members(args, value, NULL, error);
	args_store(args, 0, value);
	return 0;
}

int view_read(struct painter *painter, struct view *view)
{
	int r = args_check(&view->args, painter);
	if (r >= 0)
		r = painter_spend(painter, 100);
	if (r < 0)
		return r;
	if (view->type->state_size > 0) {
		view->state = calloc(1, view->type->state_size);
		if (!view->state)
			return error_no_memory(painter->error);
	}
	return view->type->read ? view->type->read(painter, view) : 0;
}

struct text_sizes view_measure(struct painter *painter, struct view *view, struct rect box)
{
	if (!view->type->measure)
		return (struct text_sizes){0};
	return view->type->measure(painter, view, box);
}

int view_draw(struct painter *painter, struct view *view, struct rect box)
{
	int r = painter_check_box(painter, box);
	if (r < 0)
		return r;

	painter->extent = box;
	painter_begin_widget(painter);
	r = view->type->draw(painter, view, box);
	painter_end_widget(painter);

	/* A layout that was written for a larger panel still shows the rest. */
	if (r == -ENOSPC && view->place == VIEW_NODE) {
		painter_warn(painter, "the %s was left out: %.200s", view->type->name,
			     painter->error->message);
		*painter->error = (struct error){0};
		return 0;
	}
	if (r == -ENOSPC)
		r = painter->error->number = -EINVAL;
	return r < 0 ? r : painter_status(painter);
}

bool view_has_length(const struct view *view, const char *name)
{
	return view->place != VIEW_COMMAND || arg_value(&view->args, name);
}
