#include "scene/compose.h"

#include "scene/badge.h"
#include "scene/pages.h"

#define PIXELS_PER_BADGE_SCALE 240

/* The layers of one page from the bottom up, with the part of the panel that each has. */
struct stack {
	size_t count;
	const struct layer *layers[LIMIT_LAYERS];
	struct rect regions[LIMIT_LAYERS];
};

static void stack_up(const struct scene *scene, const char *page, struct stack *ret)
{
	ret->count = 0;
	for (const struct layer *layer = scene->layers; layer < scene->layers + scene->count;
	     layer++) {
		if (!layer_is_on_page(layer, page))
			continue;
		size_t at = ret->count++;
		for (; at > 0 && ret->layers[at - 1]->post.z > layer->post.z; at--)
			ret->layers[at] = ret->layers[at - 1];
		ret->layers[at] = layer;
	}
	for (size_t i = 0; i < ret->count; i++)
		ret->regions[i] = rect_intersect(layer_region(ret->layers[i]), scene_bounds(scene));
}

/* The corner of `out` is that of `area`. */
static void draw_pixels(struct frame *out, struct rect area, const struct layer *layer)
{
	struct rect part = rect_intersect(layer_region(layer), area);

	for (int y = part.y; y < part.y + part.height && part.width > 0; y++)
		memcpy(out->inks + frame_index(out, part.x - area.x, y - area.y),
		       layer->frame->inks +
			       frame_index(layer->frame, part.x - layer->post.x, y - layer->post.y),
		       (size_t)part.width);
}

struct frame *scene_compose_area(const struct scene *scene, struct rect area)
{
	struct frame *out = frame_new(area.width, area.height);
	struct stack stack;
	const struct badge_style style = {scene->mark_ink, scene->mark_text_ink,
					  MIN(scene->width, scene->height) /
						  PIXELS_PER_BADGE_SCALE};
	size_t lowest = 0;

	if (!out)
		return NULL;
	stack_up(scene, scene->page, &stack);
	for (size_t i = 0; i < stack.count; i++) {
		if (rect_equal(rect_intersect(stack.regions[i], area), area))
			lowest = i;
		stack.regions[i].x -= area.x;
		stack.regions[i].y -= area.y;
	}
	for (size_t i = lowest; i < stack.count; i++) {
		const struct layer *layer = stack.layers[i];

		draw_pixels(out, area, layer);
		if (layer->stale && !rect_is_empty(stack.regions[i]))
			badge_draw(out, stack.regions[i], stack.regions + i + 1,
				   stack.count - i - 1, layer->posted_local_s, style);
	}
	return out;
}

struct frame *scene_compose(const struct scene *scene)
{
	return scene_compose_area(scene, scene_bounds(scene));
}

int scene_preview(const struct scene *scene, const struct post *post, struct frame *frame,
		  const struct moment *now, struct frame **ret, struct warnings *warnings,
		  struct error *error)
{
	struct scene trial = {0};

	scene_copy(&trial, scene);
	int r = scene_post(&trial, post, frame, now, error);
	if (r >= 0) {
		if (post->page[0])
			pages_turn_to(&trial, post->page, post->wishes, now);
		scene_warn_if_hidden(&trial, post->name, warnings);
		*ret = scene_compose(&trial);
		r = *ret ? 0 : error_no_memory(error);
	}
	scene_clear(&trial);
	return r;
}

static bool holds_pixel(struct rect rect, int x, int y)
{
	return !rect_is_empty(rect_intersect(rect, (struct rect){x, y, 1, 1}));
}

/* If any pixel of rects[0] is left, one lies at its own left edge or just right of a cover, and
 * at its own top or just below a cover. */
static bool is_covered(const struct rect *rects, size_t count)
{
	for (size_t across = 0; across < count; across++) {
		for (size_t down = 0; down < count; down++) {
			int x = rects[across].x + (across > 0 ? rects[across].width : 0);
			int y = rects[down].y + (down > 0 ? rects[down].height : 0);
			bool open = holds_pixel(rects[0], x, y);

			for (size_t i = 1; open && i < count; i++)
				open = !holds_pixel(rects[i], x, y);
			if (open)
				return false;
		}
	}
	return true;
}

static size_t level_of(const struct stack *stack, const struct layer *layer)
{
	size_t level = 0;

	while (level < stack->count && stack->layers[level] != layer)
		level++;
	return level;
}

bool scene_shows(const struct scene *scene, const struct layer *layer)
{
	struct stack stack;

	stack_up(scene, scene->page, &stack);
	size_t level = level_of(&stack, layer);
	return level < stack.count && !is_covered(stack.regions + level, stack.count - level);
}

bool scene_warn_if_hidden(const struct scene *scene, const char *name, struct warnings *warnings)
{
	const struct layer *layer = scene_find(scene, name);
	struct stack stack;

	if (!layer)
		return false;
	stack_up(scene, layer->post.page[0] ? layer->post.page : scene->page, &stack);
	size_t level = level_of(&stack, layer);
	if (level == stack.count || !is_covered(stack.regions + level, stack.count - level))
		return false;
	for (size_t i = stack.count - 1; i > level; i--) {
		if (rect_is_empty(rect_intersect(stack.regions[i], stack.regions[level])))
			continue;
		warnings_add(
			warnings,
			"layer \"%s\" lies hidden under layer \"%s\"; give it a z above %d, or "
			"clear that layer",
			layer->post.name, stack.layers[i]->post.name, stack.layers[i]->post.z);
		break;
	}
	return true;
}
