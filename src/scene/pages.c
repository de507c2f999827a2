#include "scene/pages.h"

#include <stdio.h>

/* `count` if it is not among them. */
static size_t position(const char *const *pages, size_t count, const char *name)
{
	size_t i = 0;

	while (i < count && strcmp(pages[i], name) != 0)
		i++;
	return i;
}

size_t pages_list(const struct scene *scene, const char *ret[LIMIT_LAYERS])
{
	size_t count = 0;

	for (size_t i = 0; i < scene->count; i++) {
		const char *page = scene->layers[i].post.page;
		if (page[0] && position(ret, count, page) == count)
			ret[count++] = page;
	}
	return count;
}

const char *pages_find(const struct scene *scene, const char *name)
{
	const char *pages[LIMIT_LAYERS];
	size_t count = pages_list(scene, pages);

	if (count > 0 && (!name[0] || name_equal(name, PAGE_NEXT)))
		return pages[(position(pages, count, scene->page) + 1) % count];

	size_t i = position(pages, count, name);
	return i < count ? pages[i] : NULL;
}

void pages_turn_to(struct scene *scene, const char *page, struct wishes wishes,
		   const struct moment *now)
{
	snprintf(scene->page, sizeof(scene->page), "%s", page);
	scene->turn_wishes = wishes;
	scene->turned_us = now->now_us;
}

uint64_t pages_turn_in(const struct scene *scene, uint64_t every_us, const struct moment *now)
{
	const char *pages[LIMIT_LAYERS];

	if (every_us == 0 || pages_list(scene, pages) < 2)
		return USEC_NEVER;
	return usec_sub(usec_add(scene->turned_us, every_us), now->now_us);
}

void pages_keep_valid(struct scene *scene, size_t layer_index)
{
	if (scene->page[0] && pages_find(scene, scene->page))
		return;
	scene->page[0] = '\0';
	scene->turn_wishes = (struct wishes){0};
	for (size_t i = 0; i < scene->count && !scene->page[0]; i++)
		memcpy(scene->page, scene->layers[(layer_index + i) % scene->count].post.page,
		       sizeof(scene->page));
}
