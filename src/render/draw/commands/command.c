#include "render/draw/commands/command.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define CAIRO_PREFIX "cairo_"

static int find_command(const char *word, const struct draw_command **ret, struct error *error)
{
	if (strncasecmp(word, CAIRO_PREFIX, strlen(CAIRO_PREFIX)) == 0)
		word += strlen(CAIRO_PREFIX);

	/* The exact spelling is the usual one, and much quicker to find. */
	for (size_t i = 0; i < draw_command_names.count; i++) {
		*ret = &draw_commands[i];
		if ((*ret)->name[0] == word[0] && strcmp((*ret)->name, word) == 0)
			return 0;
	}
	for (size_t i = 0; i < draw_command_names.count; i++) {
		*ret = &draw_commands[i];
		if ((*ret)->alias && name_equal((*ret)->alias, word))
			return 0;
	}
	int index = names_lookup(draw_command_names, word, "a command", error);
	if (index >= 0)
		*ret = &draw_commands[index];
	return index;
}

static int bind_matrix(struct args *args, const cJSON *matrix, struct error *error)
{
	if (cJSON_IsObject(matrix))
		return args_bind_members(args, matrix, NULL, error);
	if (cJSON_IsArray(matrix))
		return args_bind_items(args, 0, matrix->child, error);
	return error_set(error, -EINVAL, "matrix: expected [xx, yx, xy, yy, x0, y0], got %s",
			 json_type_name(matrix));
}

/* Whether the first of these arguments is the name of a pattern. */
static bool starts_with_pattern(const struct args *args, const cJSON *first)
{
	double number = 0;

	if (!cJSON_IsString(first) || !first->next || json_number(first, &number, NULL) >= 0)
		return false;
	return args->params[0].type != PARAM_CHOICE || !cJSON_IsObject(first->next);
}

static int bind_array(const struct draw_command *command, const cJSON *item, struct args *args,
		      struct error *error)
{
	if (command->flags & COMMAND_PATTERN && starts_with_pattern(args, item)) {
		args->values[args->count - 1] = item;
		item = item->next;
	}
	if (command->flags & COMMAND_MATRIX && cJSON_IsArray(item) && !item->next)
		return bind_matrix(args, item, error);
	return args_bind_items(args, 0, item, error);
}

static int bind_object(const struct draw_command *command, const cJSON *object, const cJSON *op,
		       struct args *args, struct error *error)
{
	int r = args_bind_members(args, object, op, error);
	if (r < 0 || !(command->flags & COMMAND_MATRIX))
		return r;

	const cJSON *matrix = arg_value(args, "matrix");
	return matrix ? bind_matrix(args, matrix, error) : 0;
}

struct args command_args(const struct draw_command *command)
{
	if (command->view)
		return view_start(command->view, VIEW_COMMAND).args;
	return (struct args){.params = command->params, .count = command->param_count};
}

static int command_parse(struct painter *painter, const cJSON *command,
			 const struct draw_command **ret, struct args *ret_args)
{
	struct error *error = painter->error;
	const cJSON *op = command;

	if (cJSON_IsArray(command))
		op = command->child;
	else if (cJSON_IsObject(command))
		op = json_member(command, "op");
	if (!cJSON_IsString(op))
		return error_set(error, -EINVAL,
				 "expected a command such as [\"move_to\", 10, 20] or {\"op\": "
				 "\"move_to\", \"x\": 10, \"y\": 20}, got %s%s",
				 json_type_name(command), op == command ? "" : " with no name");

	int r = find_command(op->valuestring, ret, error);
	if (r < 0)
		return r;

	*ret_args = command_args(*ret);
	if (cJSON_IsArray(command))
		r = bind_array(*ret, op->next, ret_args, error);
	else if (cJSON_IsObject(command))
		r = bind_object(*ret, command, op, ret_args, error);
	if (r >= 0)
		r = args_check(ret_args, painter);
	return r < 0 ? error_prefix(error, r, "%s", (*ret)->name) : 0;
}

static int run_widget(struct painter *painter, const struct view_type *type,
		      const struct args *args)
{
	CLEANUP(view_clear) struct view view = view_start(type, VIEW_COMMAND);

	view.args = *args;
	int r = view_read(painter, &view);
	if (r < 0)
		return r;
	return view_draw(painter, &view, arg_box(args, painter->canvas));
}

int command_run(struct painter *painter, const cJSON *command)
{
	const struct draw_command *found = NULL;
	struct args args;

	int r = command_parse(painter, command, &found, &args);
	if (r < 0)
		return r;
	r = found->view ? run_widget(painter, found->view, &args) : found->run(painter, &args);
	if (r >= 0)
		r = painter_status(painter);
	return r < 0 ? error_prefix(painter->error, r, "%s", found->name) : 0;
}

int command_measure_text(struct painter *painter, const cJSON *command, struct text_measure *ret)
{
	const struct draw_command *found = NULL;
	CLEANUP(view_clear) struct view view = view_start(&text_view, VIEW_COMMAND);

	int r = command_parse(painter, command, &found, &view.args);
	if (r >= 0 && found->view != &text_view)
		r = error_set(painter->error, -EINVAL, "only \"text\" can be measured");
	return r < 0 ? r : widget_measure_text(painter, &view, ret);
}

static void warn_of_leftovers(struct painter *painter)
{
	double x1 = 0;
	double y1 = 0;
	double x2 = 0;
	double y2 = 0;

	snprintf(painter->where, sizeof(painter->where), "draw");
	cairo_path_extents(painter->cr, &x1, &y1, &x2, &y2);
	if (painter->path_is_unused && (x2 > x1 || y2 > y1))
		painter_warn(painter, "the last path was never drawn; add \"fill\" or \"stroke\"");
	if (painter->pattern_is_unused)
		painter_warn(painter, "the last pattern was never used; add \"set_source\"");
	if (painter->groups > 0)
		painter_warn(painter, "a group was left open, so what it holds is not shown; add "
				      "\"pop_group_to_source\" and \"paint\"");
}

int command_run_all(struct painter *painter, const cJSON *commands)
{
	if (!cJSON_IsArray(commands))
		return error_set(painter->error, -EINVAL,
				 "draw: expected an array of commands, got %s",
				 json_type_name(commands));

	int count = cJSON_GetArraySize(commands);
	if (count > LIMIT_COMMANDS)
		return error_set(painter->error, -E2BIG,
				 "draw: %d commands are above the limit of %d", count,
				 LIMIT_COMMANDS);

	int index = 0;
	for (const cJSON *command = commands->child; command; command = command->next) {
		snprintf(painter->where, sizeof(painter->where), "draw[%d]", index++);
		int r = command_run(painter, command);
		if (r < 0)
			return error_prefix(painter->error, r, "%s", painter->where);
	}
	warn_of_leftovers(painter);
	return 0;
}
