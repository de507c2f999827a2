#include "policy/agenda.h"

#include "scene/compose.h"
#include "scene/diff.h"
#include "scene/pages.h"

/* What most steps here need. */
struct books {
	struct agenda *agenda;
	struct scene *scene;
	struct ledger *ledger;
	const struct policy *policy;
	const struct moment *now;
};

static struct rect enclose(struct rect a, struct rect b)
{
	int x = MIN(a.x, b.x);
	int y = MIN(a.y, b.y);

	return (struct rect){x, y, MAX(a.x + a.width, b.x + b.width) - x,
			     MAX(a.y + a.height, b.y + b.height) - y};
}

/* Makes `to` agree with `from` on what the change is about. False if it has no room for that. */
static bool carry_over(struct scene *to, const struct scene *from, const char *name)
{
	const struct layer *layer = name[0] ? scene_find(from, name) : NULL;
	char page[LAYER_NAME_SIZE];

	if (layer)
		return scene_put(to, layer);
	memcpy(page, name[0] ? to->page : from->page, sizeof(page));
	if (name[0])
		scene_remove(to, name);
	memcpy(to->page, page, sizeof(page));
	return true;
}

/* The glass has this change now, or is about to. */
static bool settle(const struct books *books, const char *name)
{
	struct scene *scene = books->scene;

	if (!name[0]) {
		scene->turn_wishes = (struct wishes){0};
		scene->turned_us = books->now->now_us;
	}
	for (size_t i = 0; name[0] && i < scene->count; i++)
		if (strcmp(scene->layers[i].post.name, name) == 0)
			scene->layers[i].waiting = false;
	return carry_over(&books->ledger->showing, scene, name);
}

static void settle_all(const struct books *books)
{
	struct scene *scene = books->scene;

	if (strcmp(scene->page, books->ledger->showing.page) != 0)
		settle(books, "");
	for (size_t i = 0; i < scene->count; i++)
		scene->layers[i].waiting = false;
	scene_copy(&books->ledger->showing, scene);
	books->ledger->showing_is_exact = true;
	books->agenda->count = 0;
}

static void list_layer(struct agenda *agenda, const struct layer *old, const struct layer *new)
{
	const struct layer *either = new ? new : old;
	const struct layer *wisher = either->waiting ? either : NULL;
	struct change *change = &agenda->changes[agenda->count++];

	*change = (struct change){
		.removes = !new,
		.in_place = old &&new && layer_same_place(old, new),
		.area = enclose(layer_region(either), layer_region(old ? old : new)),
		.wishes = wisher ? wisher->post.wishes : (struct wishes){0},
	};
	/* What came in haste goes in haste. */
	change->wishes.urgent |= old && old->post.wishes.urgent && (!new || old->waiting);
	memcpy(change->layer, either->post.name, sizeof(change->layer));
}

/* Removals come first, so that they make room. */
static void list_changes(const struct books *books)
{
	struct agenda *agenda = books->agenda;
	const struct scene *scene = books->scene;
	const struct scene *showing = &books->ledger->showing;

	agenda->count = 0;
	for (size_t i = 0; i < showing->count; i++)
		if (!scene_find(scene, showing->layers[i].post.name))
			list_layer(agenda, &showing->layers[i], NULL);
	for (size_t i = 0; i < scene->count; i++) {
		const struct layer *new = &scene->layers[i];
		const struct layer *old = scene_find(showing, new->post.name);

		if (old && layer_same_look(old, new))
			settle(books, new->post.name);
		else
			list_layer(agenda, old, new);
	}
	if (strcmp(scene->page, showing->page) != 0)
		agenda->changes[agenda->count++] =
			(struct change){.area = scene_bounds(scene), .wishes = scene->turn_wishes};
}

/* How many pixels of `picture`, which `base` composes to, differ once the change is carried over
 * from `other`. When that cannot be told, all of them may. */
static size_t try_change(const struct scene *base, const struct frame *picture,
			 const struct scene *other, const struct change *change, unsigned *ret_inks)
{
	struct rect area = rect_intersect(change->area, scene_bounds(base));
	struct scene trial = {0};

	scene_copy(&trial, base);
	CLEANUP(frame_free)
	struct frame *part =
		carry_over(&trial, other, change->layer) ? scene_compose_area(&trial, area) : NULL;
	scene_clear(&trial);
	if (ret_inks)
		*ret_inks = part ? frame_inks_needed(part) : PALETTE_MAX;
	return part ? frame_count_changes(picture, part, area.x, area.y) : frame_pixels(picture);
}

static void measure_changes(const struct books *books)
{
	struct agenda *agenda = books->agenda;
	struct ledger *ledger = books->ledger;
	size_t kept = 0;

	for (size_t i = 0; i < agenda->count; i++) {
		struct change *change = &agenda->changes[i];

		change->alone = change->needed = agenda->work.whole.changed;
		change->inks = agenda->work.whole.inks;
		if (agenda->count > 1 || !ledger->showing_is_exact) {
			change->needed = try_change(books->scene, agenda->whole, &ledger->showing,
						    change, NULL);
			change->alone =
				!ledger->showing_is_exact
					? change->needed
					: try_change(&ledger->showing, ledger_picture(ledger),
						     books->scene, change, &change->inks);
		}
		if (change->alone + change->needed > 0 || !ledger->showing_is_exact ||
		    !settle(books, change->layer))
			agenda->changes[kept++] = *change;
	}
	agenda->count = kept;
}

static void add_wishes(struct difference *difference, struct wishes wishes, size_t pixels)
{
	enum wish *refresh = &difference->wishes.refresh;

	difference->wishes.urgent |= wishes.urgent;
	if (wishes.refresh == WISH_PARTIAL)
		difference->excused = MIN(difference->excused + pixels, difference->changed);
	else if (wishes.refresh != WISH_AUTO && *refresh != WISH_FULL && pixels > 0)
		*refresh = wishes.refresh;
}

/* Taking a layer away must not leave a hole where its successor is held. */
static bool has_held_successor(const struct agenda *agenda, const struct change *change)
{
	for (const struct change *other = agenda->changes; other < agenda->changes + agenda->count;
	     other++)
		if (other != change && !other->removes && !other->in_place && !other->goes_ahead &&
		    !rect_is_empty(rect_intersect(other->area, change->area)))
			return true;
	return false;
}

static bool may_go_ahead(const struct books *books, const struct change *change)
{
	enum wish wish = change->wishes.refresh;
	bool vacates = !change->in_place && scene_find(&books->ledger->showing, change->layer);

	return change->layer[0] && change->alone > 0 && !change->goes_ahead &&
	       (wish == WISH_AUTO || wish == WISH_PARTIAL) &&
	       policy_find_waveform(books->policy, change->inks, false, false) != WAVEFORM_NONE &&
	       !(vacates && has_held_successor(books->agenda, change));
}

static size_t unexcused(const struct change *change)
{
	return change->wishes.refresh == WISH_PARTIAL ? 0 : change->alone;
}

/* The smallest first, for as long as they add up to a small change. Returns how many. */
static size_t choose_ahead(const struct books *books, struct scene *ahead)
{
	struct agenda *agenda = books->agenda;
	size_t room = agenda->work.pixels * books->policy->partial_max_percent / 100;

	for (size_t chosen = 0;; chosen++) {
		struct change *next = NULL;

		for (struct change *at = agenda->changes; at < agenda->changes + agenda->count;
		     at++)
			if ((!next || unexcused(at) < unexcused(next)) && may_go_ahead(books, at))
				next = at;
		if (!next || unexcused(next) > room ||
		    !carry_over(ahead, books->scene, next->layer))
			return chosen;
		room -= unexcused(next);
		next->goes_ahead = true;
	}
}

static struct difference differ(const struct frame *glass, const struct frame *picture)
{
	return (struct difference){.changed = frame_count_changes(glass, picture, 0, 0),
				   .inks = frame_inks_needed(picture)};
}

static void plan_ahead(const struct books *books)
{
	struct agenda *agenda = books->agenda;
	struct difference *difference = &agenda->work.ahead;
	struct scene ahead = {0};

	scene_copy(&ahead, &books->ledger->showing);
	size_t chosen = choose_ahead(books, &ahead);
	if (chosen > 0)
		agenda->ahead = chosen == agenda->count ? frame_share(agenda->whole)
							: scene_compose(&ahead);
	scene_clear(&ahead);
	if (!agenda->ahead)
		return;

	if (agenda->ahead != agenda->whole)
		*difference = differ(ledger_picture(books->ledger), agenda->ahead);
	else
		*difference = (struct difference){.changed = agenda->work.whole.changed,
						  .inks = agenda->work.whole.inks};
	for (size_t i = 0; i < agenda->count; i++)
		if (agenda->changes[i].goes_ahead)
			add_wishes(difference, agenda->changes[i].wishes, agenda->changes[i].alone);
}

/* The stamp at which a layer of this scene is to be marked, or USEC_NEVER. */
static uint64_t mark_due(const struct scene *scene, const struct layer *layer)
{
	if (layer->stale || layer->post.stale_after_us == 0 || !scene_shows(scene, layer))
		return USEC_NEVER;
	return usec_add(layer->posted_us, layer->post.stale_after_us);
}

static unsigned count_watched(const struct scene *scene)
{
	unsigned count = 0;

	for (size_t i = 0; i < scene->count; i++)
		count += mark_due(scene, &scene->layers[i]) != USEC_NEVER;
	return count;
}

struct work agenda_work(const struct agenda *agenda, const struct ledger *ledger)
{
	const struct scene *showing = &ledger->showing;
	struct work work = agenda->work;

	work.overdue_us = USEC_NEVER;
	for (size_t i = 0; work.watched > 0 && i < showing->count; i++)
		work.overdue_us = MIN(work.overdue_us, mark_due(showing, &showing->layers[i]));
	return work;
}

static void assess(const struct books *books)
{
	struct agenda *agenda = books->agenda;
	struct ledger *ledger = books->ledger;
	struct work *work = &agenda->work;
	const struct frame *glass = ledger_picture(ledger);

	frame_free(TAKE_PTR(agenda->ahead));
	*work = (struct work){.pixels = frame_pixels(glass), .whole = differ(glass, agenda->whole)};
	work->glass_inks = work->whole.changed > 0 ? frame_inks_needed(glass) : work->whole.inks;
	if (work->whole.changed == 0 && ledger_knows_glass(ledger)) {
		settle_all(books);
	} else {
		list_changes(books);
		measure_changes(books);
	}
	for (const struct change *at = agenda->changes; at < agenda->changes + agenda->count; at++)
		if (at->alone + at->needed > 0)
			add_wishes(&work->whole, at->wishes, at->needed);
	if (ledger->showing_is_exact && agenda->count > 0)
		plan_ahead(books);
	unsigned coming = count_watched(books->scene);
	unsigned there = count_watched(&ledger->showing);
	work->watched = MAX(coming, there);
}

int agenda_update(struct agenda *agenda, struct scene *scene, struct ledger *ledger,
		  const struct policy *policy, const struct moment *now)
{
	struct frame *whole = scene_compose(scene);

	if (!whole)
		return -ENOMEM;
	frame_free(agenda->whole);
	agenda->whole = whole;
	assess(&(struct books){agenda, scene, ledger, policy, now});
	return 0;
}

void agenda_clear(struct agenda *agenda)
{
	frame_free(TAKE_PTR(agenda->whole));
	frame_free(TAKE_PTR(agenda->ahead));
}

/* A layer that is behind and would be overdue within the same hold is marked early, rather than
 * with a flash of its own. */
static void mark_overdue(struct scene *showing, const struct scene *scene, struct refresh_plan plan,
			 const struct moment *now)
{
	for (struct layer *layer = showing->layers; layer < showing->layers + showing->count;
	     layer++) {
		const struct layer *posted = scene_find(scene, layer->post.name);
		bool behind = !posted || !layer_same_look(layer, posted);

		if (mark_due(showing, layer) <= (behind ? plan.marks_until_us : now->now_us))
			layer_mark_stale(layer, now);
	}
}

struct frame *agenda_picture(const struct agenda *agenda, const struct scene *scene,
			     const struct ledger *ledger, struct refresh_plan plan,
			     const struct moment *now)
{
	struct scene marked = {0};

	if (plan.scope != SCOPE_MARKS)
		return frame_share(plan.scope == SCOPE_WHOLE ? agenda->whole : agenda->ahead);
	scene_copy(&marked, &ledger->showing);
	mark_overdue(&marked, scene, plan, now);
	struct frame *picture = scene_compose(&marked);
	scene_clear(&marked);
	return picture;
}

void agenda_note_start(struct agenda *agenda, struct scene *scene, struct ledger *ledger,
		       const struct policy *policy, struct refresh_plan plan, struct frame *picture,
		       const struct moment *now)
{
	const struct books books = {agenda, scene, ledger, policy, now};

	ledger_note_start(ledger, policy, plan, picture, now);
	if (plan.scope == SCOPE_MARKS)
		mark_overdue(&ledger->showing, scene, plan, now);
	for (size_t i = 0; plan.scope == SCOPE_AHEAD && i < agenda->count; i++)
		if (agenda->changes[i].goes_ahead)
			settle(&books, agenda->changes[i].layer);
	ledger->showing_is_exact = true;
	assess(&books);
}

void agenda_wish_removal(const struct scene *scene, struct ledger *ledger, const char *name,
			 const char *page, struct wishes wishes)
{
	for (size_t i = 0; i < ledger->showing.count; i++) {
		struct layer *layer = &ledger->showing.layers[i];
		bool meant = name[0] ? strcmp(layer->post.name, name) == 0
				     : !page[0] || strcmp(layer->post.page, page) == 0;

		if (!meant || scene_find(scene, layer->post.name))
			continue;
		layer->post.wishes.refresh = wishes.refresh;
		layer->post.wishes.urgent |= wishes.urgent;
		layer->waiting = true;
	}
}

uint64_t agenda_turn_in(const struct scene *scene, const struct ledger *ledger, uint64_t every_us,
			const struct moment *now)
{
	if (strcmp(scene->page, ledger->showing.page) != 0)
		return USEC_NEVER;
	return pages_turn_in(scene, every_us, now);
}
