#include "epctl/complete.h"

#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "epctl/card.h"
#include "epctl/helper.h"
#include "epctl/output.h"
#include "lib/client.h"

/* A key press must not hang on a daemon that does. */
#define STATUS_TIMEOUT_US USEC_PER_SEC

/* What the words before the last one say. */
struct context {
	struct flags flags;
	const struct verb *verb;
	const struct verb_flag *wanting; /* its value comes next */
	bool flags_ended;
	size_t operand_count;
	struct client_target target;
	const char *typed;
	char lead[48]; /* "--fit=", when that is what the typed word starts with */
};

static void offer(const struct context *context, const char *word, const char *description)
{
	char whole[FIELD_SIZE + sizeof(context->lead)];

	snprintf(whole, sizeof(whole), "%s%s", context->lead, word);
	if (strncmp(whole, context->typed, strlen(context->typed)) == 0)
		printf("%s\t%s\n", whole, description);
}

static void offer_pages(const struct context *context)
{
	CLEANUP(cJSON_Delete) cJSON *status = client_status(context->target, STATUS_TIMEOUT_US);
	const cJSON *names = json_member(json_member(status, "pages"), "names");
	char name[FIELD_SIZE];

	for (const cJSON *item = names ? names->child : NULL; item; item = item->next) {
		text_copy_line(name, sizeof(name), cJSON_IsString(item) ? item->valuestring : "");
		offer(context, name, "");
	}
}

static void offer_words(const struct context *context, const char *words)
{
	char copy[64];

	snprintf(copy, sizeof(copy), "%s", words);
	for (char *rest = copy; rest;)
		offer(context, strsep(&rest, " "), "");
}

static void offer_layers(const struct context *context)
{
	CLEANUP(cJSON_Delete) cJSON *status = client_status(context->target, STATUS_TIMEOUT_US);
	const cJSON *layers = json_member(status, "layers");
	for (const cJSON *layer = layers ? layers->child : NULL; layer; layer = layer->next)
		offer(context, FIELD_TEXT(layer, "name"),
		      FIELD_TEXT(json_member(layer, "owner"), "client"));
}

static void offer_instances(const struct context *context, bool user)
{
	char pattern[PATH_MAX];
	glob_t found = {0};

	paths_socket("*", user, pattern);
	glob(pattern, 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		char *name = basename(found.gl_pathv[i]);
		name[strlen(name) - strlen(".sock")] = '\0';
		if (strcmp(name, "epaperd") != 0)
			offer(context, name, "");
	}
	globfree(&found);
}

static void offer_values(const struct context *context, const struct verb_flag *flag)
{
	static const char *const turns[] = {"0", "90", "180", "270"};

	if (flag->takes_path) {
		puts(":files");
	} else if (flag == &context->flags.all[FLAG_PANEL]) {
		offer_instances(context, true);
		offer_instances(context, false);
	} else if (flag->words) {
		offer_words(context, flag->words);
	} else if (flag->group == GROUP_LAYER) {
		(strcmp(flag->flag.name, "page") == 0 ? offer_pages : offer_layers)(context);
	} else if (flag->spec) {
		struct names names =
			flag->spec->type == OPTION_ROTATION ? NAMES(turns) : flag->spec->choices;
		for (size_t i = 0; i < names.count; i++)
			offer(context, names_at(names, i), "");
	}
}

static void offer_flags(struct context *context)
{
	const struct flags *flags = &context->flags;
	struct argv_reader reader = flags_reader(flags, (char *[]){(char *)context->typed, NULL});
	struct argv_item item;
	char word[64];

	if (context->typed[1] == '-' && strchr(context->typed, '=') &&
	    argv_next(&reader, &item, NULL) > 0 && item.flag) {
		snprintf(context->lead, sizeof(context->lead), "--%s=", item.flag->name);
		offer_values(context, &flags->all[item.index]);
		return;
	}
	for (const struct verb_flag *at = flags->all; at < flags->all + flags->count; at++) {
		snprintf(word, sizeof(word), "--%s", at->flag.name);
		if (at->flag.help && flag_applies(at, context->verb))
			offer(context, word, at->flag.help);
	}
}

static void offer_operands(const struct context *context)
{
	const struct verb *verb = context->verb;
	bool is_card = verb && verb->groups & GROUP_CARD;
	char word[64];

	if (!verb || (strcmp(verb->name, "help") == 0 && context->operand_count == 0)) {
		for (size_t i = 0; i < verb_names.count; i++)
			offer(context, verbs[i].name, verbs[i].summary);
	} else if (strcmp(verb->name, "page") == 0 && context->operand_count == 0) {
		offer(context, PAGE_NEXT, "the page after this one");
		offer_pages(context);
	} else if (is_card && context->operand_count > 0) {
		for (size_t i = 0; context->typed[0] == ':' && i < row_part_names.count; i++) {
			snprintf(word, sizeof(word), ":%s%s", row_parts[i].name,
				 row_parts[i].optional ? "" : "=");
			offer(context, word, row_parts[i].help);
		}
	} else if (is_card || (verb->operands == OPERANDS_FILE && context->operand_count == 0)) {
		puts(":files");
	}
}

/* A helper's flags are the lines of its --help that start with one. */
static void offer_helper_flags(const struct context *context)
{
	char path[PATH_MAX];
	char line[256];
	int ends[2];

	if (helper_find(context->verb, path, NULL) < 0 || pipe(ends) < 0)
		return;
	if (fork() == 0) {
		dup2(ends[1], STDOUT_FILENO);
		execl(path, path, "--help", (char *)NULL);
		_exit(EXIT_FAILURE);
	}
	close(ends[1]);
	FILE *help = fdopen(ends[0], "r");
	while (help && fgets(line, sizeof(line), help)) {
		char *flag = line[strspn(line, " ")] == '-' ? strstr(line, "--") : NULL;
		if (!flag)
			continue;
		*strchrnul(flag, '\n') = '\0';
		const char *gap = strstr(flag, "  ");
		const char *description = gap ? gap + strspn(gap, " ") : "";
		flag[strcspn(flag, " =,[")] = '\0';
		offer(context, flag, description);
	}
	if (help)
		fclose(help);
}

static void read_words(struct context *context, char **words)
{
	struct argv_reader reader = flags_reader(&context->flags, words);
	struct argv_item item;

	for (int r = 0; (r = argv_next(&reader, &item, NULL)) != 0;) {
		bool lacks_value = r < 0 && item.flag && item.flag->argument;

		context->wanting = lacks_value ? &context->flags.all[item.index] : NULL;
		if (r < 0)
			continue;
		if (!item.flag && context->verb)
			context->operand_count++;
		else if (!item.flag)
			context->verb = verb_find(item.value, NULL);
		else if (item.index == FLAG_SOCKET)
			context->target.socket = item.value;
		else if (item.index == FLAG_PANEL)
			context->target.instance = item.value;
	}
	context->flags_ended = reader.flags_ended;
}

int complete_run(char **words, size_t count)
{
	struct context context = {.typed = words[count - 1]};

	words[count - 1] = NULL;
	flags_init(&context.flags);
	read_words(&context, words);

	if (context.verb && context.verb->operands == OPERANDS_PASSED_ON) {
		if (context.typed[0] == '-')
			offer_helper_flags(&context);
	} else if (context.wanting) {
		offer_values(&context, context.wanting);
	} else if (!context.flags_ended && context.typed[0] == '-') {
		offer_flags(&context);
	} else {
		offer_operands(&context);
	}
	return EXIT_DONE;
}
