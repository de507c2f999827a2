/* The vocabulary of `draw`. Parsing, error messages and the checks of the docs all read this. */
#include "render/draw/cairo/ops.h"
#include "render/draw/commands/command.h"
#include "render/draw/data/data_widgets.h"
#include "render/draw/markdown/markdown.h"
#include "render/draw/widgets/widgets.h"

/* Each in the order of its enum, which is cairo's own where cairo has one. */
static const char *const antialiases[] = {"default", "none", "gray", "subpixel",
					  "fast",    "good", "best"};
static const char *const caps[] = {"butt", "round", "square"};
static const char *const joins[] = {"miter", "round", "bevel"};
static const char *const fill_rules[] = {"winding", "even_odd"};
static const char *const operators[] = {
	"clear",     "source",	    "over",	      "in",	    "out",	     "atop",
	"dest",	     "dest_over",   "dest_in",	      "dest_out",   "dest_atop",     "xor",
	"add",	     "saturate",    "multiply",	      "screen",	    "overlay",	     "darken",
	"lighten",   "color_dodge", "color_burn",     "hard_light", "soft_light",    "difference",
	"exclusion", "hsl_hue",	    "hsl_saturation", "hsl_color",  "hsl_luminosity"};
static const char *const contents[] = {"color", "alpha", "color_alpha"};
static const char *const extends[] = {"none", "repeat", "reflect", "pad"};
static const char *const filters[] = {"fast", "good", "best", "nearest", "bilinear", "gaussian"};
static const char *const slants[] = {"normal", "italic", "oblique"};
static const char *const weights[] = {"normal", "bold"};
static const char *const hint_styles[] = {"default", "none", "slight", "medium", "full"};
static const char *const hint_metrics[] = {"default", "off", "on"};

_Static_assert(ARRAY_SIZE(operators) == CAIRO_OPERATOR_HSL_LUMINOSITY + 1, "cairo's operators");

/* clang-format off */
#define CAIRO(word, ...) {.name = #word, .run = op_##word, __VA_ARGS__}
#define WIDGET(word) {.name = #word, .view = &word##_view}

#define N(word) NEEDS(word, NUMBER)
#define ENUM(word, words) NEEDS(word, CHOICE, AMONG(words))
#define RGB NEEDS("red", NUMBER, OR("r")), NEEDS("green", NUMBER, OR("g")), \
	NEEDS("blue", NUMBER, OR("b"))
#define ALPHA NEEDS("alpha", NUMBER, OR("a"))
#define ARC N("xc"), N("yc"), N("radius"), N("angle1"), N("angle2")
#define MATRIX N("xx"), N("yx"), N("xy"), N("yy"), N("x0"), N("y0"), TAKES("matrix", ANY)
#define SURFACE NEEDS("surface", ANY, OR("image"))
#define PATTERN TAKES("pattern", TEXT, OR("name"))
#define LINEAR N("x0"), N("y0"), N("x1"), N("y1"), TAKES("stops", LIST), PATTERN
#define RADIAL N("cx0"), N("cy0"), N("radius0"), N("cx1"), N("cy1"), N("radius1"), \
	TAKES("stops", LIST), PATTERN
#define NAMED .flags = COMMAND_PATTERN

const struct draw_command draw_commands[] = {
	/* Paths */
	CAIRO(new_path),
	CAIRO(new_sub_path),
	CAIRO(close_path),
	CAIRO(move_to, PARAMS(N("x"), N("y"))),
	CAIRO(line_to, PARAMS(N("x"), N("y"))),
	CAIRO(curve_to, PARAMS(N("x1"), N("y1"), N("x2"), N("y2"), N("x3"), N("y3"))),
	CAIRO(rel_move_to, PARAMS(N("dx"), N("dy"))),
	CAIRO(rel_line_to, PARAMS(N("dx"), N("dy"))),
	CAIRO(rel_curve_to, PARAMS(N("dx1"), N("dy1"), N("dx2"), N("dy2"), N("dx3"), N("dy3"))),
	CAIRO(rectangle, PARAMS(N("x"), N("y"), NEEDS("width", NUMBER, OR("w")),
				NEEDS("height", NUMBER, OR("h")))),
	CAIRO(arc, PARAMS(ARC)),
	CAIRO(arc_negative, PARAMS(ARC)),

	/* Painting */
	CAIRO(fill),
	CAIRO(fill_preserve),
	CAIRO(stroke),
	CAIRO(stroke_preserve),
	CAIRO(clip),
	CAIRO(clip_preserve),
	CAIRO(reset_clip),
	CAIRO(paint),
	CAIRO(paint_with_alpha, PARAMS(ALPHA)),
	CAIRO(mask, PARAMS(PATTERN)),
	CAIRO(mask_surface, PARAMS(SURFACE, TAKES("surface_x", NUMBER, OR("x")),
				   TAKES("surface_y", NUMBER, OR("y")))),

	/* Settings */
	CAIRO(set_line_width, PARAMS(N("width"))),
	CAIRO(set_line_cap, PARAMS(ENUM("line_cap", caps))),
	CAIRO(set_line_join, PARAMS(ENUM("line_join", joins))),
	CAIRO(set_miter_limit, PARAMS(N("limit"))),
	CAIRO(set_dash, PARAMS(NEEDS("dashes", LIST), TAKES("num_dashes", NUMBER),
			       TAKES("offset", NUMBER))),
	CAIRO(set_fill_rule, PARAMS(ENUM("fill_rule", fill_rules))),
	CAIRO(set_operator, PARAMS(NEEDS("operator", CHOICE, AMONG(operators), OR("op")))),
	CAIRO(set_antialias, PARAMS(ENUM("antialias", antialiases))),
	CAIRO(set_tolerance, PARAMS(N("tolerance"))),

	/* Transforms, saves and groups */
	CAIRO(translate, PARAMS(N("tx"), N("ty"))),
	CAIRO(scale, PARAMS(N("sx"), TAKES("sy", NUMBER))),
	CAIRO(rotate, PARAMS(N("angle"))),
	CAIRO(transform, PARAMS(MATRIX), .flags = COMMAND_MATRIX),
	CAIRO(set_matrix, PARAMS(MATRIX), .flags = COMMAND_MATRIX),
	CAIRO(identity_matrix),
	CAIRO(save),
	CAIRO(restore),
	CAIRO(push_group),
	CAIRO(push_group_with_content, PARAMS(ENUM("content", contents))),
	CAIRO(pop_group, PARAMS(PATTERN)),
	CAIRO(pop_group_to_source),

	/* Sources */
	CAIRO(set_source_rgb, PARAMS(RGB)),
	CAIRO(set_source_rgba, PARAMS(RGB, ALPHA)),
	CAIRO(set_source, PARAMS(TAKES("source", ANY, OR("color"))), .alias = "set_source_color"),
	CAIRO(set_source_surface, PARAMS(SURFACE, TAKES("x", NUMBER), TAKES("y", NUMBER)),
	      .alias = "set_source_image"),
	CAIRO(pattern_create_rgb, PARAMS(RGB, PATTERN), NAMED),
	CAIRO(pattern_create_rgba, PARAMS(RGB, ALPHA, PATTERN), NAMED),
	CAIRO(pattern_create_linear, PARAMS(LINEAR), NAMED),
	CAIRO(pattern_create_radial, PARAMS(RADIAL), NAMED),
	CAIRO(pattern_create_for_surface, PARAMS(SURFACE, PATTERN)),
	CAIRO(linear_gradient, PARAMS(LINEAR), NAMED, .alias = "set_source_linear"),
	CAIRO(radial_gradient, PARAMS(RADIAL), NAMED, .alias = "set_source_radial"),
	CAIRO(pattern_add_color_stop_rgb, PARAMS(N("offset"), RGB, PATTERN), NAMED,
	      .alias = "add_color_stop_rgb"),
	CAIRO(pattern_add_color_stop_rgba, PARAMS(N("offset"), RGB, ALPHA, PATTERN), NAMED,
	      .alias = "add_color_stop_rgba"),
	CAIRO(pattern_set_extend, PARAMS(ENUM("extend", extends), PATTERN), NAMED,
	      .alias = "set_extend"),
	CAIRO(pattern_set_filter, PARAMS(ENUM("filter", filters), PATTERN), NAMED,
	      .alias = "set_filter"),
	CAIRO(pattern_set_matrix, PARAMS(MATRIX, PATTERN), .flags = COMMAND_MATRIX | COMMAND_PATTERN),

	/* cairo's text */
	CAIRO(select_font_face, PARAMS(NEEDS("family", TEXT), TAKES("slant", CHOICE, AMONG(slants)),
				       TAKES("weight", CHOICE, AMONG(weights)))),
	CAIRO(set_font_size, PARAMS(N("size"))),
	CAIRO(set_font_matrix, PARAMS(MATRIX), .flags = COMMAND_MATRIX),
	CAIRO(set_font_options, PARAMS(TAKES("antialias", CHOICE, AMONG(antialiases)),
				       TAKES("hint_style", CHOICE, AMONG(hint_styles)),
				       TAKES("hint_metrics", CHOICE, AMONG(hint_metrics)))),
	CAIRO(show_text, PARAMS(NEEDS("utf8", TEXT, OR("text")))),
	CAIRO(text_path, PARAMS(NEEDS("utf8", TEXT, OR("text")))),

	/* Widgets */
	WIDGET(text),
	WIDGET(markdown),
	WIDGET(icon),
	WIDGET(image),
	WIDGET(qr),
	WIDGET(bar),
	WIDGET(gauge),
	WIDGET(chart),
	WIDGET(table),
};
/* clang-format on */

const struct names draw_command_names = {draw_commands, ARRAY_SIZE(draw_commands),
					 sizeof(draw_commands[0])};
