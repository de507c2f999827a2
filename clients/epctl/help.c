#include "epctl/help.h"

#include <string.h>

#include "epctl/card.h"

#define TERM_WIDTH 23

static void print_entry(FILE *out, const char *term, const char *help)
{
	fprintf(out, "  %-*s %s\n", TERM_WIDTH, term, help);
}

static void print_flag(FILE *out, const struct verb_flag *flag)
{
	char text[128];

	print_entry(out, flag_term(text, &flag->flag), flag->flag.help);
	if (!flag->spec || !flag->flag.argument || flag->spec->choices.count == 0)
		return;

	names_join(flag->spec->choices, text, sizeof(text));
	for (char *rest = text; rest;) {
		const size_t room = 79 - TERM_WIDTH - 5;
		char *line = rest;
		rest = strlen(line) > room ? memrchr(line, ' ', room) : NULL;
		if (rest)
			*rest++ = '\0';
		fprintf(out, "  %*s   %s\n", TERM_WIDTH, "", line);
	}
}

static void print_flags(FILE *out, const struct flags *flags, unsigned groups)
{
	for (unsigned group = 1; group <= groups; group <<= 1)
		for (size_t i = 0; i < flags->count; i++)
			if ((flags->all[i].group & group & groups) && flags->all[i].flag.help)
				print_flag(out, &flags->all[i]);
}

static void print_examples(FILE *out, const char *examples)
{
	fputs("\nExamples:\n", out);
	for (const char *line = examples; *line; line += strcspn(line, "\n") + 1)
		fprintf(out, "  %.*s\n", (int)strcspn(line, "\n"), line);
}

static void print_overview(FILE *out, const struct flags *flags)
{
	char term[64];

	fputs("Usage: epctl [FLAG...] COMMAND [OPERAND...]\n"
	      "Puts pictures and status screens on the e-paper panel that epaperd drives.\n"
	      "\nCommands:\n",
	      out);
	for (size_t i = 0; i < verb_names.count; i++) {
		snprintf(term, sizeof(term), "%s %s", verbs[i].name, verbs[i].synopsis);
		print_entry(out, term, verbs[i].summary);
	}
	fputs("\nFlags of every command:\n", out);
	print_flags(out, flags, GROUP_GENERAL);
	print_examples(out, "epctl show photo.png --fit cover\n"
			    "epctl card --title Kitchen Temp=21.5°C Humidity=48% '!Door=open'\n"
			    "df -h / | epctl table - --title Disk\n"
			    "epctl text Back at 3 --preview out.png\n");
	fputs("\nExit status: 0 done or queued, 1 refused, 2 usage, 3 no daemon, 4 panel fault.\n"
	      "\"epctl COMMAND --help\" has a command's own flags; epctl(1) has everything.\n",
	      out);
}

static void print_row_parts(FILE *out)
{
	char term[64];

	fputs("\nParts of a row:\n", out);
	for (const struct row_part *part = row_parts; part < row_parts + row_part_names.count;
	     part++) {
		snprintf(term, sizeof(term), part->optional ? ":%s[=%s]" : ":%s=%s", part->name,
			 part->argument);
		print_entry(out, term, part->help);
	}
}

void help_print(FILE *out, const struct flags *flags, const struct verb *verb)
{
	if (!verb) {
		print_overview(out, flags);
		return;
	}
	fprintf(out, "Usage: epctl %s%s%s%s\n%c%s.\n\n%s", verb->name,
		verb->groups ? " [FLAG...]" : "", verb->synopsis[0] ? " " : "", verb->synopsis,
		verb->summary[0] - 'a' + 'A', verb->summary + 1, verb->details);
	if (verb->groups & GROUP_CARD)
		print_row_parts(out);
	if (verb->groups) {
		fputs("\nFlags, beside those of \"epctl --help\":\n", out);
		print_flags(out, flags, verb->groups);
	}
	print_examples(out, verb->examples);
}

int help_run(struct invocation *invocation, struct error *error)
{
	const struct verb *verb = NULL;

	if (invocation->operand_count > 0) {
		verb = verb_find(invocation->operands[0], error);
		if (!verb)
			return usage_error(invocation, "%s", error->message);
	}
	help_print(stdout, &invocation->flags, verb);
	return EXIT_DONE;
}
