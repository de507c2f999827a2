/* Prints the drawing commands, one a line: the name, and then each parameter. An optional one ends
 * in "?", other names for it follow "|", and the words of an enum follow "=". */
#include <stdio.h>

#include "render/draw/commands/command.h"

static void print_param(const struct param *param)
{
	printf(" %s%s", param->name, param->required ? "" : "?");
	if (param->alias)
		printf("|%s", param->alias);
	for (size_t i = 0; i < param->choices.count; i++)
		printf("%c%s", i == 0 ? '=' : ',', names_at(param->choices, i));
}

int main(void)
{
	for (size_t i = 0; i < draw_command_names.count; i++) {
		struct args args = command_args(&draw_commands[i]);

		printf("%s", draw_commands[i].name);
		for (size_t j = 0; j < args.count; j++)
			print_param(&args.params[j]);
		putchar('\n');
	}
	return 0;
}
