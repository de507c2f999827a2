/* What the rows of the table run. cairo's commands take their numbers by position. */
#pragma once

#include "render/draw/paint/args.h"

/* ops_path.c */
command_fn op_new_path, op_new_sub_path, op_close_path, op_move_to, op_line_to, op_curve_to,
	op_rel_move_to, op_rel_line_to, op_rel_curve_to, op_rectangle, op_arc, op_arc_negative;

/* ops_paint.c */
command_fn op_fill, op_fill_preserve, op_stroke, op_stroke_preserve, op_clip, op_clip_preserve,
	op_reset_clip, op_paint, op_paint_with_alpha;

/* ops_state.c */
command_fn op_save, op_restore, op_push_group, op_push_group_with_content, op_pop_group,
	op_pop_group_to_source, op_set_line_width, op_set_line_cap, op_set_line_join,
	op_set_miter_limit, op_set_dash, op_set_fill_rule, op_set_operator, op_set_antialias,
	op_set_tolerance, op_translate, op_scale, op_rotate, op_transform, op_set_matrix,
	op_identity_matrix;

/* ops_pattern.c */
command_fn op_set_source_rgb, op_set_source_rgba, op_set_source, op_set_source_surface, op_mask,
	op_mask_surface, op_pattern_create_rgb, op_pattern_create_rgba, op_pattern_create_linear,
	op_pattern_create_radial, op_pattern_create_for_surface, op_linear_gradient,
	op_radial_gradient, op_pattern_add_color_stop_rgb, op_pattern_add_color_stop_rgba,
	op_pattern_set_extend, op_pattern_set_filter, op_pattern_set_matrix;

/* ops_text.c */
command_fn op_select_font_face, op_set_font_size, op_set_font_matrix, op_set_font_options,
	op_show_text, op_text_path;

/* Counts pieces that are about to join the path. 0 or -E2BIG. */
int path_add_segments(struct painter *painter, double segments);

/* Makes `pattern` the last one made, under the name in `args` if there is one. Takes it over. */
int pattern_keep(struct painter *painter, cairo_pattern_t *pattern, const struct args *args);

/* Notes that a pattern holds a group, whose pixels have hints of their own. */
void pattern_mark_as_group(cairo_pattern_t *pattern);

/* The hint for what is filled with the present source. */
int pattern_source_hint(const struct painter *painter);

/* A surface that owns the canvas, to be painted from. */
cairo_surface_t *surface_from_canvas(struct painter *painter, struct canvas *canvas);

static inline cairo_matrix_t args_matrix(const struct args *args)
{
	const double *n = args->numbers;

	return (cairo_matrix_t){n[0], n[1], n[2], n[3], n[4], n[5]};
}
