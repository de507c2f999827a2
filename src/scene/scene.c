#include "scene/scene.h"

#include <string.h>

#include "scene/pages.h"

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

static bool same_place(const struct post *a, const struct post *b)
{
	return a->x == b->x && a->y == b->y && a->z == b->z && strcmp(a->page, b->page) == 0;
}

bool layer_same_place(const struct layer *a, const struct layer *b)
{
	return same_place(&a->post, &b->post) && rect_equal(layer_region(a), layer_region(b)) &&
	       a->post.arrival == b->post.arrival;
}

bool layer_same_look(const struct layer *a, const struct layer *b)
{
	return layer_same_place(a, b) && a->stale == b->stale &&
	       (!a->stale || a->posted_local_s == b->posted_local_s) &&
	       frame_equal(a->frame, b->frame);
}

static int64_t local_seconds(int64_t wall_us, int utc_offset_s)
{
	return wall_us / (int64_t)USEC_PER_SEC + utc_offset_s;
}

static struct layer take_out(struct scene *scene, size_t i)
{
	struct layer layer = scene->layers[i];

	scene->count--;
	memmove(scene->layers + i, scene->layers + i + 1, (scene->count - i) * sizeof(layer));
	return layer;
}

bool scene_put(struct scene *scene, const struct layer *layer)
{
	size_t i = index_of(scene, layer->post.name);

	if (i == LIMIT_LAYERS)
		return false;

	const struct layer made = *layer;
	bool stays = i < scene->count && scene->layers[i].post.arrival == made.post.arrival;
	frame_share(made.frame);
	if (i < scene->count)
		frame_free(take_out(scene, i).frame);
	if (!stays)
		for (i = scene->count;
		     i > 0 && scene->layers[i - 1].post.arrival > made.post.arrival;)
			i--;
	memmove(scene->layers + i + 1, scene->layers + i, (scene->count++ - i) * sizeof(made));
	scene->layers[i] = made;
	return true;
}

int scene_post(struct scene *scene, const struct post *post, struct frame *frame,
	       const struct moment *now, struct error *error)
{
	CLEANUP(frame_free) struct frame *posted = frame;
	const struct layer *old = scene_find(scene, post->name);
	struct layer layer = {
		.post = *post,
		.frame = old && frame_equal(old->frame, posted) ? old->frame : posted,
		.posted_us = now->now_us,
		.posted_local_s = local_seconds(now->wall_us, now->utc_offset_s),
		.utc_offset_s = now->utc_offset_s,
		.waiting = true,
	};

	int r = scene_check_room(scene, post->name, error);
	if (r < 0)
		return r;
	if (!post->name[0])
		memcpy(layer.post.name, LAYER_DEFAULT_NAME, sizeof(LAYER_DEFAULT_NAME));
	if (old) {
		layer.post.arrival = old->post.arrival;
		/* What was urgent and has not been seen is likely to be in the newer picture too.
		 */
		layer.post.wishes.urgent |= old->waiting && old->post.wishes.urgent;
	}
	bool same = old && layer_same_look(old, &layer) && old->post.ttl_us == post->ttl_us &&
		    old->post.stale_after_us == post->stale_after_us;
	scene_put(scene, &layer);
	pages_keep_valid(scene, 0);
	if (layer.post.wishes.urgent && post->page[0]) {
		same = same && strcmp(post->page, scene->page) == 0;
		pages_turn_to(scene, post->page, (struct wishes){.urgent = true}, now);
	}
	return !same;
}

static void remove_at(struct scene *scene, size_t i)
{
	frame_free(take_out(scene, i).frame);
	pages_keep_valid(scene, i);
}

bool scene_remove(struct scene *scene, const char *name)
{
	size_t i = index_of(scene, name);

	if (i == scene->count)
		return false;
	remove_at(scene, i);
	return true;
}

bool scene_remove_page(struct scene *scene, const char *page)
{
	size_t count = scene->count;

	for (size_t i = count; i-- > 0;)
		if (strcmp(scene->layers[i].post.page, page) == 0)
			remove_at(scene, i);
	return scene->count < count;
}

void scene_copy(struct scene *to, const struct scene *from)
{
	for (size_t i = 0; i < from->count; i++)
		frame_share(from->layers[i].frame);
	for (size_t i = 0; i < to->count; i++)
		frame_free(to->layers[i].frame);
	memcpy(to, from, offsetof(struct scene, layers) + from->count * sizeof(from->layers[0]));
}

bool scene_clear(struct scene *scene)
{
	bool any = scene->count > 0;

	while (scene->count > 0)
		remove_at(scene, scene->count - 1);
	return any;
}

static uint64_t time_left(const struct layer *layer, uint64_t span_us, const struct moment *now)
{
	return span_us ? usec_sub(usec_add(layer->posted_us, span_us), now->now_us) : USEC_NEVER;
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
void layer_mark_stale(struct layer *layer, const struct moment *now)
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
			layer_mark_stale(layer, now);
		}
		i++;
	}
	return ret->expired_count + ret->stale_count > 0;
}

uint32_t scene_marked_layers(const struct scene *scene)
{
	_Static_assert(LIMIT_LAYERS <= 32, "a bit for each");
	uint32_t marked = 0;

	for (size_t i = 0; i < scene->count; i++)
		marked |= (uint32_t)scene->layers[i].stale << i;
	return marked;
}

void scene_shift(struct scene *scene, struct shift shift)
{
	stamp_shift(&scene->turned_us, shift);
	for (size_t i = 0; i < scene->count; i++)
		stamp_shift(&scene->layers[i].posted_us, shift);
}
