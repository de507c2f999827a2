/* An object that is no card, such as the reply of some API, to a card with a row for each key. */
#include "render/draw/card/card.h"

#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define DEPTH_MAX 4
#define LABEL_SIZE 128
#define LIST_SIZE 256

/* "ads_blocked" and "adsBlocked" are "Ads blocked". `label` holds those of the objects around. */
static void append_key(char label[LABEL_SIZE], const char *key)
{
	size_t length = strlen(label);
	bool is_code = !strchr(key, ' ');
	bool is_camel = is_code && g_ascii_islower(key[0]) && g_ascii_islower(key[key[0] != '\0']);

	if (length > 0 && length + 1 < LABEL_SIZE)
		label[length++] = ' ';
	for (const char *c = key; *c && length + 2 < LABEL_SIZE; c++) {
		bool starts_word = is_camel && g_ascii_isupper(*c) && g_ascii_islower(c[-1]) &&
				   g_ascii_islower(c[1]);

		if (starts_word)
			label[length++] = ' ';
		label[length++] = (char)(starts_word		? g_ascii_tolower(*c)
					 : is_code && *c == '_' ? ' '
								: *c);
	}
	label[length] = '\0';
	if (!g_ascii_isupper(label[length > 0]))
		label[0] = g_ascii_toupper(label[0]);
}

/* Fractions keep four digits, which is as much as anyone reads off a wall. */
static const char *value_text(const cJSON *value, char scratch[JSON_SCRATCH_SIZE])
{
	if (!cJSON_IsNumber(value) || value->valuedouble == floor(value->valuedouble))
		return json_text(value, scratch);
	snprintf(scratch, JSON_SCRATCH_SIZE, fabs(value->valuedouble) < 1000 ? "%.4g" : "%.0f",
		 value->valuedouble);
	return scratch;
}

static bool add_list(cJSON *row, const cJSON *list)
{
	char scratch[JSON_SCRATCH_SIZE];
	char text[LIST_SIZE] = "";
	const cJSON *item = list->child;

	while (cJSON_IsNumber(item) || cJSON_IsNull(item))
		item = item->next;
	if (!item && cJSON_GetArraySize(list) > 3)
		return cJSON_AddItemToObject(row, "sparkline",
					     cJSON_CreateArrayReference(list->child));

	for (item = list->child; item && value_text(item, scratch); item = item->next) {
		g_strlcat(text, item == list->child ? "" : ", ", sizeof(text));
		g_strlcat(text, value_text(item, scratch), sizeof(text));
	}
	if (item)
		snprintf(text, sizeof(text), "%d items", cJSON_GetArraySize(list));
	return cJSON_AddStringToObject(row, "value", text);
}

static bool add_row(cJSON *rows, const char *label, const cJSON *value)
{
	static const char *const parts[] = {"unit", "alert", "icon",	 "bar",
					    "min",  "max",   "sparkline"};
	char scratch[JSON_SCRATCH_SIZE];
	cJSON *row = cJSON_CreateObject();

	if (!cJSON_AddItemToArray(rows, row) || !cJSON_AddStringToObject(row, "label", label))
		return false;
	if (cJSON_IsArray(value))
		return add_list(row, value);

	/* One of the form {"value": 21.5, "unit": "°C"}. */
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		const cJSON *part = json_member(value, parts[i]);
		if (part && !cJSON_AddItemToObject(row, parts[i], cJSON_Duplicate(part, true)))
			return false;
	}
	const char *text =
		value_text(cJSON_IsObject(value) ? json_member(value, "value") : value, scratch);
	return cJSON_AddStringToObject(row, "value", text ? text : "");
}

static bool is_title(const cJSON *member)
{
	static const char *const names[] = {"title", "footer", "icon"};

	return cJSON_IsString(member) && names_find(NAMES(names), member->string) >= 0;
}

cJSON *card_from_data(const cJSON *object)
{
	CLEANUP(cJSON_Delete) cJSON *card = cJSON_CreateObject();
	cJSON *rows = cJSON_AddArrayToObject(card, "rows");
	const cJSON *next[DEPTH_MAX] = {object->child};
	char labels[DEPTH_MAX + 1][LABEL_SIZE] = {""};
	bool is_sound = rows;
	int count = 0;

	for (int depth = 0; depth >= 0 && is_sound;) {
		const cJSON *member = next[depth];
		if (!member) {
			depth--;
			continue;
		}
		next[depth] = member->next;
		memcpy(labels[depth + 1], labels[depth], LABEL_SIZE);
		append_key(labels[depth + 1], member->string);

		if (depth == 0 && is_title(member))
			is_sound =
				cJSON_AddStringToObject(card, member->string, member->valuestring);
		else if (cJSON_IsObject(member) && !json_member(member, "value") &&
			 depth + 1 < DEPTH_MAX)
			next[++depth] = member->child;
		else if (count++ < CARD_ROWS_MAX)
			is_sound = add_row(rows, labels[depth + 1], member);
		else /* it is only counted */
			is_sound = cJSON_AddItemToArray(rows, cJSON_CreateNull());
	}
	return is_sound ? TAKE_PTR(card) : NULL;
}
