#include "scene/scene.h"

#include <string.h>

#include "scene/badge.h"

static const char *name_or_default(const char *name)
{
	return name && *name ? name : LAYER_DEFAULT_NAME;
}

/* scene->count if there is none. */
static size_t index_of(const struct scene *scene, const char *name)
{
	size_t i = 0;

	while (i < scene->count && strcmp(scene->layers[i].post.name, name_or_default(name)) != 0)
		i++;
	return i;
}

const struct layer *scene_find(const struct scene *scene, const char *name)
{
	size_t i = index_of(scene, name);

	return i < scene->count ? &scene->layers[i] : NULL;
}

int scene_check_room(const struct scene *scene, const char *name, struct error *error)
{
	if (index_of(scene, name) < LIMIT_LAYERS)
		return 0;
	return error_set(error, -E2BIG,
			 "layer \"%s\" would be one more than the limit of %d layers; post to one "
			 "that `epctl status` lists, or remove one with `epctl clear --layer NAME`",
			 name_or_default(name), LIMIT_LAYERS);
}

static bool same_settings(const struct post *a, const struct post *b)
{
	return a->x == b->x && a->y == b->y && a->z == b->z && a->ttl_us == b->ttl_us &&
	       a->stale_after_us == b->stale_after_us;
}

static int64_t local_seconds(int64_t wall_us, int utc_offset_s)
{
	return wall_us / (int64_t)USEC_PER_SEC + utc_offset_s;
}

int scene_post(struct scene *scene, const struct post *post, struct frame *frame,
	       const struct moment *now, struct error *error)
{
	int r = scene_check_room(scene, post->name, error);
	if (r < 0) {
		frame_free(frame);
		return r;
	}

	size_t i = index_of(scene, post->name);
	struct layer *layer = &scene->layers[i];
	bool known = i < scene->count;
	bool same = known && !layer->stale && same_settings(&layer->post, post) &&
		    frame_equal(layer->frame, frame);
	if (known)
		frame_free(layer->frame);
	else
		scene->count++;

	*layer = (struct layer){
		.post = *post,
		.frame = frame,
		.posted_us = now->now_us,
		.renewed_us = now->now_us,
		.posted_local_s = local_seconds(now->wall_us, now->utc_offset_s),
		.utc_offset_s = now->utc_offset_s,
		.repeats = known,
	};
	if (!post->name[0])
		memcpy(layer->post.name, LAYER_DEFAULT_NAME, sizeof(LAYER_DEFAULT_NAME));
	return !same;
}

static void remove_at(struct scene *scene, size_t i)
{
	frame_free(scene->layers[i].frame);
	scene->count--;
	memmove(scene->layers + i, scene->layers + i + 1,
		(scene->count - i) * sizeof(scene->layers[0]));
}

bool scene_remove(struct scene *scene, const char *name)
{
	size_t i = index_of(scene, name);

	if (i == scene->count)
		return false;
	remove_at(scene, i);
	return true;
}

bool scene_clear(struct scene *scene)
{
	bool any = scene->count > 0;

	while (scene->count > 0)
		remove_at(scene, scene->count - 1);
	return any;
}

static void draw_layer(struct frame *out, const struct layer *layer, const struct rect *covers,
		       size_t cover_count, bool has_red)
{
	struct rect area =
		rect_intersect(layer_region(layer), (struct rect){0, 0, out->width, out->height});

	if (rect_is_empty(area))
		return;
	for (int y = area.y; y < area.y + area.height; y++)
		memcpy(out->inks + frame_index(out, area.x, y),
		       layer->frame->inks +
			       frame_index(layer->frame, area.x - layer->post.x, y - layer->post.y),
		       (size_t)area.width);
	if (layer->stale)
		badge_draw(out, area, covers, cover_count, layer->posted_local_s,
			   has_red ? INK_RED : INK_BLACK);
}

struct frame *scene_compose(const struct scene *scene)
{
	const struct layer *order[LIMIT_LAYERS];
	struct rect regions[LIMIT_LAYERS];
	struct frame *out = frame_new(scene->width, scene->height);
	if (!out)
		return NULL;

	for (size_t i = 0; i < scene->count; i++) {
		size_t at = i;
		for (; at > 0 && order[at - 1]->post.z > scene->layers[i].post.z; at--)
			order[at] = order[at - 1];
		order[at] = &scene->layers[i];
	}
	for (size_t i = 0; i < scene->count; i++)
		regions[i] = layer_region(order[i]);
	for (size_t i = 0; i < scene->count; i++)
		draw_layer(out, order[i], regions + i + 1, scene->count - i - 1, scene->has_red);

	if (!scene->has_red && memchr(out->inks, INK_RED, frame_pixels(out)))
		for (size_t i = 0; i < frame_pixels(out); i++)
			out->inks[i] = out->inks[i] == INK_WHITE ? INK_WHITE : INK_BLACK;
	return out;
}

static uint64_t time_left(const struct layer *layer, uint64_t span_us, const struct moment *now)
{
	return span_us ? usec_sub(usec_add(layer->renewed_us, span_us), now->now_us) : USEC_NEVER;
}

uint64_t layer_expires_in(const struct layer *layer, const struct moment *now)
{
	return time_left(layer, layer->post.ttl_us, now);
}

uint64_t layer_stale_in(const struct layer *layer, const struct moment *now)
{
	return layer->stale ? 0 : time_left(layer, layer->post.stale_after_us, now);
}

uint64_t scene_next_change_in(const struct scene *scene, const struct moment *now)
{
	uint64_t soonest_us = USEC_NEVER;

	for (const struct layer *layer = scene->layers; layer < scene->layers + scene->count;
	     layer++) {
		soonest_us = MIN(soonest_us, layer_expires_in(layer, now));
		if (!layer->stale)
			soonest_us = MIN(soonest_us, layer_stale_in(layer, now));
	}
	return soonest_us;
}

/* The clock may have been set since the post. For a post of an earlier boot, the time noted then is
 * the better one: its age is only an estimate. */
static void mark_stale(struct layer *layer, const struct moment *now)
{
	int64_t by_age_s =
		local_seconds(now->wall_us - (int64_t)layer_age(layer, now), layer->utc_offset_s);

	if (layer->posted_us > STAMP_BOOT_US && llabs(by_age_s - layer->posted_local_s) > 30)
		layer->posted_local_s = by_age_s;
	layer->stale = true;
}

bool scene_advance(struct scene *scene, const struct moment *now, struct scene_changes *ret)
{
	ret->expired_count = 0;
	ret->stale_count = 0;
	for (size_t i = 0; i < scene->count;) {
		struct layer *layer = &scene->layers[i];
		if (layer_expires_in(layer, now) == 0) {
			memcpy(ret->expired[ret->expired_count++], layer->post.name,
			       LAYER_NAME_SIZE);
			remove_at(scene, i);
			continue;
		}
		if (!layer->stale && layer_stale_in(layer, now) == 0) {
			memcpy(ret->stale[ret->stale_count++], layer->post.name, LAYER_NAME_SIZE);
			mark_stale(layer, now);
		}
		i++;
	}
	return ret->expired_count + ret->stale_count > 0;
}

void scene_shift(struct scene *scene, struct shift shift)
{
	for (size_t i = 0; i < scene->count; i++) {
		stamp_shift(&scene->layers[i].posted_us, shift);
		stamp_shift(&scene->layers[i].renewed_us, shift);
	}
}

void scene_forgive(struct scene *scene, const struct moment *now)
{
	for (size_t i = 0; i < scene->count; i++) {
		struct layer *layer = &scene->layers[i];
		if (layer->repeats && !layer->stale)
			layer->renewed_us = now->now_us;
	}
}
