#include "epctl/card.h"

#include <string.h>

#include "base/text.h"
#include "epctl/content.h"
#include "epctl/exchange.h"
#include "epctl/input.h"

/* The daemon reads it: `true` is the row's own value, and "unavailable" an empty bar. */
static int set_bar(cJSON *row, const char *key, const char *value, struct error *error)
{
	return value ? input_set_string(row, key, value, error)
		     : input_set(row, key, cJSON_CreateTrue(), error);
}

static int set_alert(cJSON *row, const char *key, const char *value, struct error *error)
{
	bool alert = true;

	int r = value ? parse_bool(value, &alert, error) : 0;
	return r < 0 ? r : input_set(row, key, cJSON_CreateBool(alert), error);
}

const struct row_part row_parts[] = {
	{"icon", "NAME", false, "a Material Design icon, such as thermometer", input_set_string},
	{"bar", "N", true, "a bar from 0 to 100; without N, of the value", set_bar},
	{"min", "N", false, "the low end of the scale", input_set_string},
	{"max", "N", false, "the high end of the scale", input_set_string},
	{"sparkline", "N,N,...", false, "a small chart; an empty item is a gap", input_set_string},
	{"unit", "TEXT", false, "follows the value, unless that is missing", input_set_string},
	{"alert", "BOOL", true, "the same as a leading !", set_alert},
	{"label", "TEXT", false, "a label that has a = or starts with ! or :", input_set_string},
};
const struct names row_part_names = {row_parts, ARRAY_SIZE(row_parts), sizeof(row_parts[0])};

static int add_part(cJSON *rows, const char *name, const char *value, struct error *error)
{
	int index = names_lookup(row_part_names, name, "a part of a row", error);
	if (index < 0)
		return index;

	const struct row_part *part = &row_parts[index];
	if (!rows->child)
		return error_set(error, -EINVAL, ":%s goes after the Label=Value that it adds to",
				 part->name);
	if (!value && !part->optional)
		return error_set(error, -EINVAL, ":%s needs a value: :%s=%s", part->name,
				 part->name, part->argument);
	if (value && name_equal(value, ""))
		return 0; /* an unset variable */

	cJSON *last = rows->child->prev; /* cJSON keeps the tail there */
	int r = part->set(last, part->name, value, error);
	return r < 0 ? error_prefix(error, r, ":%s", part->name) : 0;
}

static int add_word(cJSON *rows, const char *word, struct error *error)
{
	CLEANUP(free) char *copy = NULL;
	if (text_decode(word, strlen(word), &copy) < 0)
		return error_no_memory(error);

	char *value = copy;
	char *label = text_trim(strsep(&value, "="));
	value = value ? text_trim(value) : NULL;
	if (label[0] == ':')
		return add_part(rows, label + 1, value, error);

	bool alert = label[0] == '!';
	cJSON *row = cJSON_CreateObject();
	if (!cJSON_AddItemToArray(rows, row) ||
	    !cJSON_AddStringToObject(row, "label", text_trim(label + alert)) ||
	    (value && !cJSON_AddStringToObject(row, "value", value)) ||
	    (alert && !cJSON_AddTrueToObject(row, "alert")))
		return error_no_memory(error);
	return 0;
}

static int add_lines(cJSON *rows, const char *path, char *text, struct error *error)
{
	if (strlen(text) > MEBIBYTE)
		return error_set(error, -E2BIG, "%s: more than 1 MiB of rows", input_name(path));
	for (size_t number = 1; text; number++) {
		const char *line = text_trim(strsep(&text, "\n"));
		int r = line[0] ? add_word(rows, line, error) : 0;
		if (r < 0)
			return error_prefix(error, r, "%s, line %zu", input_name(path), number);
	}
	if (!rows->child)
		return error_set(error, -EINVAL, "%s: empty, where a card is expected",
				 input_name(path));
	return 0;
}

/* A label may hold ": " too, so YAML is what has a line that is no Label=Value or part. */
static bool is_document(const char *text)
{
	enum document_start start = document_start(text);

	if (start == DOCUMENT_START_OTHER || strchr("[{", text[strspn(text, " \t\n")]))
		return start != DOCUMENT_START_OTHER;
	while (*(text += strspn(text, " \t\n"))) {
		if (*text != ':' && text[strcspn(text, "=\n")] != '=')
			return true;
		text += strcspn(text, "\n");
	}
	return false;
}

static int read_card(struct invocation *invocation, cJSON *card, cJSON *rows, struct error *error)
{
	const char *path = invocation->operands[0];
	CLEANUP(free) char *text = NULL;
	cJSON *value = NULL;

	int r = input_text(path, &text, error);
	if (r < 0)
		return r;
	if (!is_document(text))
		return add_lines(rows, path, text, error);
	r = input_parse(path, text, &value, error);
	if (r < 0)
		return r;
	if (cJSON_IsArray(value))
		return input_set(card, "rows", value, error);
	cJSON_DeleteItemFromObject(invocation->request, "card");
	return content_adopt(invocation, "card", value, error);
}

static bool names_a_file(const struct invocation *invocation)
{
	const char *word = invocation->operands[0];

	return invocation->operand_count == 1 && !strchr(word, '=') &&
	       (strcmp(word, "-") == 0 || access(word, F_OK) == 0 ||
		(strpbrk(word, "./") && !strchr(word, ' ')));
}

/* In `Temp=21 °C`, the second word has most likely lost its quotes. */
static int add_operands(const struct invocation *invocation, cJSON *rows, struct error *error)
{
	for (size_t i = 0; i < invocation->operand_count; i++) {
		const char *word = invocation->operands[i];
		const char *before = i > 0 ? invocation->operands[i - 1] : "";

		if (!strpbrk(word, "= ") && !strchr(":!", word[0]) && strchr(before, '='))
			return error_set(error, -EINVAL,
					 "\"%.60s\" is not Label=Value; quote a row that has "
					 "spaces, or write \"%.60s \" for a line of text",
					 word, word);
		int r = name_equal(word, "") ? 0 : add_word(rows, word, error);
		if (r < 0)
			return r;
	}
	return rows->child || invocation->operand_count == 0
		       ? 0
		       : error_set(error, -EINVAL, "the rows are empty");
}

/* The flags override the file. */
static int set_headings(struct invocation *invocation, struct error *error)
{
	static const enum own_flag headings[] = {FLAG_TITLE, FLAG_FOOTER, FLAG_ICON};
	cJSON *card = cJSON_GetObjectItem(invocation->request, "card");
	int r = 0;

	for (size_t i = 0; r >= 0 && cJSON_IsObject(card) && i < ARRAY_SIZE(headings); i++) {
		const char *text = TAKE_PTR(invocation->own[headings[i]]);

		if (text)
			r = input_set_string(card, invocation->flags.all[headings[i]].flag.name,
					     text, error);
	}
	return r;
}

int card_run(struct invocation *invocation, struct error *error)
{
	cJSON *card = cJSON_AddObjectToObject(invocation->request, "card");
	cJSON *rows = cJSON_AddArrayToObject(card, "rows");
	if (!rows)
		return error_no_memory(error);

	int r = 0;
	if (invocation->operand_count == 0 && !invocation->own[FLAG_TITLE])
		return usage_error(invocation, "the rows are missing: epctl card Label=Value...");
	if (names_a_file(invocation))
		r = read_card(invocation, card, rows, error);
	else if (add_operands(invocation, rows, error) < 0)
		return usage_error(invocation, "%s", error->message);
	if (r >= 0)
		r = set_headings(invocation, error);
	return r < 0 ? r : exchange_content(invocation, error);
}
