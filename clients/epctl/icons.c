#include "epctl/icons.h"

#include <stdio.h>

#include "base/buffer.h"
#include "protocol/icon_names.h"

static void print_name(const char *name)
{
	puts(name);
}

int icons_run(struct invocation *invocation, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer words = {0};

	for (size_t i = 0; i < invocation->operand_count; i++)
		if (buffer_printf(&words, "%s ", invocation->operands[i]) < 0)
			return error_no_memory(error);

	int r = icon_names_search(words.data ? words.data : "", print_name, error);
	return MIN(r, 0);
}
