#include "sim/breach.h"

#include <stdarg.h>
#include <stdio.h>

void model_breach(struct model *model, enum breach kind, const char *format, ...)
{
	struct sim_report *report = &model->report;
	char line[sizeof(report->last_breach) + 64];
	va_list arguments;

	if (model->command_breaches & 1U << kind)
		return;
	model->command_breaches |= 1U << kind;
	report->breach_kinds |= 1U << kind;
	report->breaches++;

	va_start(arguments, format);
	vsnprintf(report->last_breach, sizeof(report->last_breach), format, arguments);
	va_end(arguments);
	if (model->logger.log) {
		snprintf(line, sizeof(line), "simulator: breach of the datasheet: %s",
			 report->last_breach);
		model->logger.log(model->logger.userdata, line);
	}
}
