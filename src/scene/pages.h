/* The pages of a scene. A page exists while a layer names it, and they take turns in the order of
 * their first layers. Pure. */
#pragma once

#include <string.h>

#include "scene/scene.h"

/* Fills `ret` with names that point into the scene, and returns how many there are. */
size_t pages_list(const struct scene *scene, const char *ret[LIMIT_LAYERS]);

/* The page of that name, or for PAGE_NEXT or "" the one after the present. NULL if there is none.
 */
const char *pages_find(const struct scene *scene, const char *name);

void pages_turn_to(struct scene *scene, const char *page, struct wishes wishes,
		   const struct moment *now);

/* How long the present page's turn still lasts. USEC_NEVER if `every_us` is 0 or it is alone. */
uint64_t pages_turn_in(const struct scene *scene, uint64_t every_us, const struct moment *now);

/* If the present page has no layer left, goes on to the first page from this layer on. */
void pages_keep_valid(struct scene *scene, size_t layer_index);

static inline bool layer_is_on_page(const struct layer *layer, const char *page)
{
	return !layer->post.page[0] || strcmp(layer->post.page, page) == 0;
}
