/* Layers to one frame, as the user sees the panel. Pure. */
#pragma once

#include "protocol/warnings.h"
#include "scene/scene.h"

/* The layers of the present page on white, by z and then by first post, with their stale marks.
 * The second gives only a part of that picture. NULL when out of memory. */
struct frame *scene_compose(const struct scene *scene);
struct frame *scene_compose_area(const struct scene *scene, struct rect area);

/* The panel as it would look after scene_post(), on the post's page. Takes `frame` over. */
int scene_preview(const struct scene *scene, const struct post *post, struct frame *frame,
		  const struct moment *now, struct frame **ret, struct warnings *warnings,
		  struct error *error);

/* Whether any pixel of this layer of the scene is in its picture. */
bool scene_shows(const struct scene *scene, const struct layer *layer);

/* A post that changes nothing because other layers cover it would otherwise be a riddle. Returns
 * whether they do. */
bool scene_warn_if_hidden(const struct scene *scene, const char *name, struct warnings *warnings);

static inline struct rect scene_bounds(const struct scene *scene)
{
	return (struct rect){0, 0, scene->width, scene->height};
}
