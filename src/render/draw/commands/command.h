/* Drawing commands: their one table, and how JSON runs them. */
#pragma once

#include "render/draw/widgets/widgets.h"

enum command_flag {
	/* Its last parameter is `pattern`, a name. In an array that may come first, as in cairo. */
	COMMAND_PATTERN = 1 << 0,
	/* It starts with xx, yx, xy, yy, x0, y0, which may be written as one `matrix`. */
	COMMAND_MATRIX = 1 << 1,
};

struct draw_command {
	const char *name;
	command_fn *run;
	const struct param *params;
	size_t param_count;
	unsigned flags;
	const char *alias;
	const struct view_type *view; /* of a widget, which has only this and a name */
};

extern const struct draw_command draw_commands[];
extern const struct names draw_command_names; /* over draw_commands */

/* Runs one command, written as an array, an object or a bare name. The error starts with the
 * command's name; the caller puts its place in front. Warnings start with painter->where. After a
 * widget, painter->extent is the box that it covered. */
int command_run(struct painter *painter, const cJSON *command);

/* Its parameters, with nothing bound. */
struct args command_args(const struct draw_command *command);

/* What a `text` command would come to. It draws nothing. */
int command_measure_text(struct painter *painter, const cJSON *command, struct text_measure *ret);

/* The content `draw`: an array of commands. */
int command_run_all(struct painter *painter, const cJSON *commands);
