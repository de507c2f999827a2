#include "doctor/finder.h"

#include <stdio.h>
#include <string.h>

#include "doctor/eeprom.h"
#include "doctor/prompt.h"
#include "panel/catalog.h"

#define LINE_WIDTH 80
/* A longer list has one line for each. */
#define DETAILED_MAX 12

enum step { STEP_MAKER, STEP_SIZE, STEP_INKS, STEP_MODEL, STEP_COUNT };

struct search {
	const struct listing *listing;
	enum step step;
	enum step *left_at;   /* for each panel, the step that ruled it out, or STEP_COUNT */
	const char **choices; /* of the present step */
	size_t choice_count;
};

static void print_indented(const char *label, const char *text)
{
	const int indent = 7;
	int column = *text ? printf("%*s%s", indent - 1, "", label) : 0;

	for (; *text; text += strspn(text, " ")) {
		int length = (int)strcspn(text, " ");

		if (column + 1 + length > LINE_WIDTH)
			column = printf("\n%*s", indent - 1, "") - 1;
		column += printf(" %.*s", length, text);
		text += length;
	}
	if (column)
		printf("\n");
}

static void print_panel(const struct listed *panel)
{
	printf("  %-22s %-9s %s\n", panel->model, panel->pixels, panel->title);
}

static bool matches_all(const struct listed *panel, const char *const *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (!listed_matches(panel, words[i]))
			return false;
	return true;
}

size_t finder_list(const struct listing *listing, const char *const *words, size_t word_count)
{
	size_t count = 0;

	for (size_t i = 0; i < listing->count; i++)
		count += matches_all(&listing->panels[i], words, word_count);
	if (count > 0)
		printf("Panels:\n");
	for (size_t i = 0; i < listing->count; i++) {
		const struct listed *panel = &listing->panels[i];

		if (!matches_all(panel, words, word_count))
			continue;
		print_panel(panel);
		if (count <= DETAILED_MAX) {
			print_indented("", panel->tell_by);
			print_indented(" Checked against", panel->checked_against);
		}
	}
	return count;
}

const struct listed *finder_read_eeprom(const struct listing *listing)
{
	struct eeprom eeprom;

	if (eeprom_read(&eeprom) < 0)
		return NULL;
	const struct listed *panel = listing_find_variant(listing, eeprom.variant);
	if (panel)
		fprintf(stderr, "The board's EEPROM says: %s (%s).\n", panel->title, panel->model);
	else
		fprintf(stderr,
			"The board's EEPROM says: an Inky of %dx%d pixels and variant %u, for "
			"which "
			"there is no profile.\n",
			eeprom.width, eeprom.height, eeprom.variant);
	return panel;
}

static const char *trait(const struct listed *panel, enum step step)
{
	const char *const traits[] = {panel->maker, panel->inches, panel->inks, panel->model};

	return traits[step];
}

static const struct listed *candidate(const struct search *search, size_t index)
{
	return search->left_at[index] >= search->step ? &search->listing->panels[index] : NULL;
}

static struct names choices_of(const struct search *search)
{
	return (struct names){search->choices, search->choice_count, sizeof(*search->choices)};
}

static void gather_choices(struct search *search)
{
	search->choice_count = 0;
	for (size_t i = 0; i < search->listing->count; i++) {
		const struct listed *panel = candidate(search, i);

		if (panel && names_find(choices_of(search), trait(panel, search->step)) < 0)
			search->choices[search->choice_count++] = trait(panel, search->step);
	}
}

/* Sizes are not numbered, since a number is a size. */
static void print_choices(const struct search *search)
{
	static const char *const headings[] = {"Makers:", "Sizes, in inches:", "Inks:", "Panels:"};
	char sizes[1024];

	printf("%s\n", headings[search->step]);
	if (search->step == STEP_SIZE) {
		names_join(choices_of(search), sizes, sizeof(sizes));
		print_indented("", sizes);
		return;
	}
	for (size_t i = 0; i < search->choice_count; i++) {
		printf("%3zu", i + 1);
		if (search->step == STEP_MODEL) {
			const struct listed *panel =
				listing_find(search->listing, search->choices[i]);

			print_panel(panel);
			print_indented("", panel->tell_by);
		} else {
			printf("  %s\n", search->choices[i]);
		}
	}
}

static bool fits(const struct listed *panel, enum step step, const char *answer)
{
	return step == STEP_SIZE ? listed_has_size(panel, answer)
				 : name_equal(trait(panel, step), answer);
}

/* Rules out the panels that the answer does not fit, unless that is all of them. */
static bool narrow(struct search *search, const char *answer)
{
	bool any = false;

	for (size_t i = 0; i < search->listing->count; i++)
		any |= candidate(search, i) && fits(candidate(search, i), search->step, answer);
	for (size_t i = 0; any && i < search->listing->count; i++)
		if (candidate(search, i))
			search->left_at[i] = fits(candidate(search, i), search->step, answer)
						     ? STEP_COUNT
						     : search->step;
	return any;
}

/* One ink stands for the plainest glass that has it. */
static const char *spell_out_inks(const struct search *search, const char *answer)
{
	struct ink ink;

	for (size_t i = 0; ink_standard(answer, &ink) && i < search->choice_count; i++)
		if (strstr(search->choices[i], ink.name))
			return search->choices[i];
	return answer;
}

enum outcome { NARROWED, NAMED, BACK };

/* An enum outcome, or -ECANCELED. */
static int ask_step(struct search *search, const char *fallback, char answer[CONFIG_PATH_SIZE],
		    struct error *error)
{
	static const char *const questions[] = {
		"Which maker, or which model",
		"Which size, in inches or as pixels like 250x122",
		"Which inks",
		"Which panel",
	};
	enum step step = search->step;
	struct names numbered = step == STEP_SIZE ? (struct names){0} : choices_of(search);
	struct profile profile;

	print_choices(search);
	while (prompt_ask(questions[step], fallback, numbered, answer, error) >= 0) {
		if (name_equal(answer, "back"))
			return BACK;
		if (step != STEP_MODEL &&
		    narrow(search, step == STEP_INKS ? spell_out_inks(search, answer) : answer))
			return NARROWED;
		if (profile_load(answer, &profile, error) >= 0)
			return NAMED;
		if (step == STEP_SIZE || step == STEP_INKS)
			printf("None of them has that. \"back\" starts again.\n");
		else if (names_nearest(numbered, answer))
			printf("Did you mean %s?\n", names_nearest(numbered, answer));
		else
			printf("%s\n", error->message);
	}
	return -ECANCELED;
}

/* The one maker that can tell its panel by itself. */
static void hint_at_eeprom(const char *maker)
{
	struct eeprom eeprom;
	int r = name_equal(maker, "Pimoroni") ? eeprom_read(&eeprom) : 0;

	if (r == -ENOENT)
		printf("An Inky names itself once I2C is on: run \"sudo raspi-config nonint do_i2c "
		       "0\",\nand then setup again.\n");
	else if (r == -EACCES)
		printf("An Inky names itself to a setup that is run with sudo.\n");
}

int finder_ask(const struct listing *listing, const char *fallback, char ret[CONFIG_PATH_SIZE],
	       struct error *error)
{
	CLEANUP(free) enum step *left_at = calloc(listing->count + 1, sizeof(*left_at));
	CLEANUP(free) const char **choices = calloc(listing->count + 1, sizeof(*choices));
	struct search search = {listing, STEP_MAKER, left_at, choices, 0};

	if (!left_at || !choices)
		return error_no_memory(error);
	for (;;) {
		gather_choices(&search);
		bool is_only = search.choice_count == 1;
		if (is_only && (search.step == STEP_SIZE || search.step == STEP_INKS)) {
			narrow(&search, choices[0]);
			search.step++;
			continue;
		}

		int r = ask_step(&search,
				 search.step == STEP_MAKER ? fallback
				 : is_only		   ? choices[0]
							   : "",
				 ret, error);
		if (r < 0 || r == NAMED)
			return MIN(r, 0);
		printf("\n");
		if (r == NARROWED && search.step == STEP_MAKER)
			hint_at_eeprom(ret);
		search.step = r == BACK ? STEP_MAKER : search.step + 1;
	}
}
