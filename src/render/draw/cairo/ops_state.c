/* cairo's settings, transforms, and the stack of saves and groups. */
#include "render/draw/cairo/ops.h"

#include <math.h>

#define SCALE_MAX 1e9

static int push_level(struct painter *painter, bool is_group)
{
	if (painter->depth == DRAW_SAVES_MAX)
		return error_set(painter->error, -E2BIG,
				 "nested deeper than the limit of %d; is a \"restore\" missing?",
				 DRAW_SAVES_MAX);
	if (is_group && painter->groups == DRAW_GROUPS_MAX)
		return error_set(painter->error, -E2BIG,
				 "nested deeper than the limit of %d; is a \"pop_group\" missing?",
				 DRAW_GROUPS_MAX);
	painter->levels[painter->depth + 1] = painter->levels[painter->depth];
	painter->levels[++painter->depth].is_group = is_group;
	painter->groups += is_group;
	return 0;
}

static int pop_level(struct painter *painter, bool is_group)
{
	if (is_group ? painter->groups == 0 : painter->depth == 0)
		return error_set(painter->error, -EINVAL, "there is no \"%s\" to match it",
				 is_group ? "push_group" : "save");
	if (painter->levels[painter->depth].is_group != is_group)
		return error_set(
			painter->error, -EINVAL, "a \"%s\" is still open; \"%s\" comes first",
			is_group ? "save" : "push_group", is_group ? "restore" : "pop_group");
	painter->depth--;
	painter->groups -= is_group;
	return 0;
}

int op_save(struct painter *painter, UNUSED const struct args *args)
{
	int r = push_level(painter, false);

	if (r >= 0)
		cairo_save(painter->cr);
	return r;
}

int op_restore(struct painter *painter, UNUSED const struct args *args)
{
	int r = pop_level(painter, false);

	if (r >= 0)
		cairo_restore(painter->cr);
	return r;
}

static int push_group(struct painter *painter, cairo_content_t content)
{
	/* cairo moves the whole path into the group's space, and back. */
	int r = painter_spend(painter, painter->path_segments);
	if (r >= 0)
		r = push_level(painter, true);
	if (r < 0)
		return r;
	marks_flush(&painter->marks);
	cairo_push_group_with_content(painter->cr, content);
	marks_retarget(&painter->marks, painter->cr);
	return 0;
}

int op_push_group(struct painter *painter, UNUSED const struct args *args)
{
	return push_group(painter, CAIRO_CONTENT_COLOR_ALPHA);
}

int op_push_group_with_content(struct painter *painter, const struct args *args)
{
	static const cairo_content_t contents[] = {CAIRO_CONTENT_COLOR, CAIRO_CONTENT_ALPHA,
						   CAIRO_CONTENT_COLOR_ALPHA};

	return push_group(painter, contents[(int)args->numbers[0]]);
}

static int pop_group(struct painter *painter, cairo_pattern_t **ret)
{
	int r = pop_level(painter, true);
	if (r < 0)
		return r;
	marks_flush(&painter->marks);
	*ret = cairo_pop_group(painter->cr);
	pattern_mark_as_group(*ret);
	marks_retarget(&painter->marks, painter->cr);
	return 0;
}

int op_pop_group(struct painter *painter, const struct args *args)
{
	cairo_pattern_t *group = NULL;

	int r = pop_group(painter, &group);
	return r < 0 ? r : pattern_keep(painter, group, args);
}

int op_pop_group_to_source(struct painter *painter, UNUSED const struct args *args)
{
	CLEANUP(cairo_pattern_destroy) cairo_pattern_t *group = NULL;

	int r = pop_group(painter, &group);
	if (r >= 0)
		cairo_set_source(painter->cr, group);
	return r;
}

int op_set_dash(struct painter *painter, const struct args *args)
{
	double dashes[DRAW_DASH_LENGTHS_MAX];
	int count = 0;

	for (const cJSON *item = args->values[0]->child; item; item = item->next, count++) {
		if (count == DRAW_DASH_LENGTHS_MAX)
			return error_set(painter->error, -E2BIG,
					 "dashes: more lengths than the limit of %d", count);
		int r = json_number(item, &dashes[count], painter->error);
		if (r >= 0 && dashes[count] > DRAW_NUMBER_MAX)
			r = error_set(painter->error, -E2BIG, "%g is beyond the limit of %g",
				      dashes[count], DRAW_NUMBER_MAX);
		if (r < 0)
			return error_prefix(painter->error, r, "dashes[%d]", count);
	}

	/* An array knows its length, so cairo's bindings leave num_dashes out. */
	bool second_is_offset = args->positional && !args->values[2];
	if (args->values[1] && !second_is_offset) {
		int r = number_to_int(args->numbers[1], 0, count, &count, painter->error);
		if (r < 0)
			return error_prefix(painter->error, r, "num_dashes");
	}
	cairo_set_dash(painter->cr, dashes, count, args->numbers[second_is_offset ? 1 : 2]);
	return 0;
}

/* The table lists each enum's words in cairo's order. */
#define SETTER(name, type)                                                                         \
	int op_##name(struct painter *painter, const struct args *args)                            \
	{                                                                                          \
		cairo_##name(painter->cr, (type)args->numbers[0]);                                 \
		return 0;                                                                          \
	}

SETTER(set_line_width, double)
SETTER(set_line_cap, cairo_line_cap_t)
SETTER(set_line_join, cairo_line_join_t)
SETTER(set_miter_limit, double)
SETTER(set_fill_rule, cairo_fill_rule_t)
SETTER(set_operator, cairo_operator_t)
SETTER(set_antialias, cairo_antialias_t)
SETTER(set_tolerance, double)

/* Transforms multiply, so bounded arguments do not keep the matrix or its inverse finite. */
static int check_matrix(struct painter *painter)
{
	cairo_matrix_t m;

	int r = painter_status(painter);
	if (r < 0)
		return r;

	cairo_get_matrix(painter->cr, &m);
	double largest = painter_scale(painter);
	double smallest = fabs(m.xx * m.yy - m.xy * m.yx) / largest;
	if (!(largest <= SCALE_MAX && smallest >= 1 / SCALE_MAX))
		return error_set(painter->error, -E2BIG,
				 "the transform scales by %g, beyond the limits of %g and %g",
				 largest > SCALE_MAX ? largest : smallest, 1 / SCALE_MAX,
				 SCALE_MAX);
	if (!(fmax(fabs(m.x0), fabs(m.y0)) <= DRAW_NUMBER_MAX))
		return error_set(painter->error, -E2BIG,
				 "the transform moves the origin beyond the limit of %g",
				 DRAW_NUMBER_MAX);
	return 0;
}

int op_translate(struct painter *painter, const struct args *args)
{
	cairo_translate(painter->cr, args->numbers[0], args->numbers[1]);
	return check_matrix(painter);
}

int op_scale(struct painter *painter, const struct args *args)
{
	cairo_scale(painter->cr, args->numbers[0], arg_number(args, "sy", args->numbers[0]));
	return check_matrix(painter);
}

int op_rotate(struct painter *painter, const struct args *args)
{
	cairo_rotate(painter->cr, args->numbers[0]);
	return check_matrix(painter);
}

int op_transform(struct painter *painter, const struct args *args)
{
	cairo_matrix_t matrix = args_matrix(args);

	cairo_transform(painter->cr, &matrix);
	return check_matrix(painter);
}

int op_set_matrix(struct painter *painter, const struct args *args)
{
	cairo_matrix_t matrix = args_matrix(args);

	cairo_set_matrix(painter->cr, &matrix);
	return check_matrix(painter);
}

int op_identity_matrix(struct painter *painter, UNUSED const struct args *args)
{
	cairo_identity_matrix(painter->cr);
	return 0;
}
