#include "epctl/rows.h"

#include <fnmatch.h>
#include <string.h>

#include "epctl/content.h"
#include "epctl/exchange.h"
#include "epctl/input.h"

static bool is_named_as_document(const char *path)
{
	return fnmatch("*.@(json|yaml|yml)", path, FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

/* Whether text that starts as YAML does goes on so, as a title such as "Sales:" does not. */
static bool is_meant_as_yaml(const char *text)
{
	const char *first = text + strspn(text, " \t\n");
	const char *second = strchr(first, '\n');

	return document_start(text) == DOCUMENT_START_YAML &&
	       (*first == '-' || *first == '{' ||
		(second && (second[1] == ' ' || second[1] == '-')));
}

static int read_value(const char *path, const char *text, cJSON **ret, struct error *error)
{
	if (input_is_blank(text))
		return error_set(error, -EINVAL, "%s: empty, where rows are expected",
				 input_name(path));
	if (is_named_as_document(path) || is_meant_as_yaml(text))
		return input_parse(path, text, ret, error);
	if (document_start(text) != DOCUMENT_START_OTHER && input_parse(path, text, ret, NULL) >= 0)
		return 0;

	/* This may also be a JSON value on each line, as jq prints them. */
	*ret = cJSON_CreateString(text);
	return *ret ? 0 : error_no_memory(error);
}

/* The widget's object, which the content becomes if it is a bare value. NULL if out of memory. */
static cJSON *widget_of(cJSON *request, const char *content)
{
	bool is_table = strcmp(content, content_names[CONTENT_TABLE]) == 0;
	const char *key = is_table ? "rows" : "values";
	cJSON *value = cJSON_GetObjectItem(request, content);

	if (json_member(value, key) ||
	    (!is_table && (json_member(value, "data") || json_member(value, "series"))))
		return value;
	cJSON_DetachItemViaPointer(request, value);

	cJSON *widget = cJSON_AddObjectToObject(request, content);
	return input_set(widget, key, value, NULL) < 0 ? NULL : widget;
}

int rows_run(struct invocation *invocation, struct error *error)
{
	const char *path = invocation->operands[0];
	const char *content = invocation->verb->name;
	CLEANUP(free) char *text = NULL;
	cJSON *value = NULL;

	int r = input_text(path, &text, error);
	if (r >= 0)
		r = read_value(path, text, &value, error);
	if (r >= 0)
		r = content_adopt(invocation, content, value, error);
	for (size_t i = 0; i < OWN_FLAG_COUNT && r >= 0; i++) {
		const struct verb_flag *flag = &invocation->flags.all[i];

		if (invocation->own[i] && flag->group & (GROUP_ROWS | GROUP_CHART))
			r = input_set_string(widget_of(invocation->request, content),
					     flag->flag.name, invocation->own[i], error);
	}
	return r < 0 ? r : exchange_content(invocation, error);
}
