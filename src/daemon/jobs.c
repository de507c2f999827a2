#include "daemon/jobs.h"

#include <stdio.h>
#include <string.h>

#include "daemon/events.h"
#include "daemon/log.h"
#include "daemon/report.h"
#include "daemon/situation.h"
#include "scene/compose.h"
#include "scene/pages.h"

/* Above this, jobs that nobody waits for are forgotten. The limits on connections bound the rest.
 */
#define JOBS_MAX 1024
/* A client waits for a retry that is this near, rather than hear of the old fault. */
#define RETRY_WAIT_US (4 * USEC_PER_SEC)

enum job_state {
	JOB_PENDING,
	JOB_RUNNING,
	JOB_IN_FLIGHT, /* the running refresh owes it nothing, but it shares its fate */
	JOB_SLEEPER,
};

struct job {
	enum job_state state;
	uint64_t number;
	enum command command;
	char layer[LAYER_NAME_SIZE]; /* empty for all */
	struct call *call;	     /* NULL once answered */
	bool announced_hold;
	TAILQ_ENTRY(job) link;
};

/* Unlike TAILQ_FOREACH, it lets the body remove the job. */
#define JOBS_FOREACH(job, daemon)                                                                  \
	for (struct job * (job) = TAILQ_FIRST(&(daemon)->jobs), *next = NULL;                      \
	     (job) && (next = TAILQ_NEXT(job, link), true); (job) = next)

static struct job *job_new(struct daemon *daemon, struct call *call)
{
	struct job *job = calloc(1, sizeof(*job));
	if (!job) {
		call_fail_no_memory(call);
		return NULL;
	}
	job->call = call;
	job->command = call->request.command;
	TAILQ_INSERT_TAIL(&daemon->jobs, job, link);
	daemon->job_count++;
	return job;
}

static void job_free(struct daemon *daemon, struct job *job)
{
	TAILQ_REMOVE(&daemon->jobs, job, link);
	daemon->job_count--;
	free(job);
}

/* `eta_us` is USEC_NEVER for none. Nothing is acknowledged before it is stored. */
static void answer(struct daemon *daemon, struct job *job, const char *state,
		   struct refresh_record outcome, uint64_t eta_us, const struct decision *decision)
{
	struct call *call = TAKE_PTR(job->call);
	if (!call)
		return;

	/* `superseded` promises nothing, and must not put an fsync before the newer job's bytes. */
	if (strcmp(state, "superseded") != 0) {
		store_flush(daemon->store);
		if (job->command == COMMAND_SHOW)
			scene_warn_if_hidden(&daemon->state.scene, job->layer, &call->warnings);
	}
	situation_add_job_warnings(daemon, decision ? decision : &(struct decision){0},
				   &call->warnings);

	cJSON *reply = reply_new();
	outcome.job = job->number;
	cJSON_AddStringToObject(reply, "state", state);
	report_refresh(reply, &daemon->policy, &outcome);
	if (eta_us != USEC_NEVER)
		report_seconds(reply, "eta", eta_us);
	cJSON_AddBoolToObject(reply, "simulated", daemon->device.simulated);
	reply_add_warnings(reply, &call->warnings);
	call_reply(call, reply);
}

static struct refresh_record outcome_of(enum waveform_kind waveform, const char *reason,
					size_t changed)
{
	struct refresh_record outcome = {.waveform = waveform, .changed_pixels = changed};

	snprintf(outcome.reason, sizeof(outcome.reason), "%s", reason);
	return outcome;
}

/* Ends a job that causes no refresh. */
static void drop(struct daemon *daemon, struct job *job, const char *state, const char *reason,
		 const struct decision *decision)
{
	cJSON *event = event_new(daemon, state);

	report_job(event, job->number);
	event_send(daemon, event);
	log_debug("job %ju is %s: %s", (uintmax_t)job->number, state, reason);
	answer(daemon, job, state, outcome_of(WAVEFORM_NONE, reason, 0), USEC_NEVER, decision);
	job_free(daemon, job);
}

static void supersede(struct daemon *daemon, struct job *job, const char *reason)
{
	daemon->state.ledger.counters.superseded++;
	drop(daemon, job, "superseded", reason, NULL);
}

/* The layer of a `show`, if other layers or another page keep it off the glass. */
static const struct layer *unseen_layer(const struct daemon *daemon, const struct job *job)
{
	const struct scene *scene = &daemon->state.scene;
	const struct layer *layer =
		job->command == COMMAND_SHOW ? scene_find(scene, job->layer) : NULL;

	return layer && !scene_shows(scene, layer) ? layer : NULL;
}

static void skip(struct daemon *daemon, struct job *job, const char *reason,
		 const struct decision *decision)
{
	const struct layer *unseen = unseen_layer(daemon, job);
	char text[REASON_SIZE];

	if (!unseen)
		snprintf(text, sizeof(text), "%s", reason);
	else if (layer_is_on_page(unseen, daemon->state.scene.page))
		snprintf(text, sizeof(text),
			 "the picture is unchanged: other layers cover this one");
	else
		snprintf(text, sizeof(text), "it is kept for the turn of page \"%s\"",
			 unseen->post.page);
	daemon->state.ledger.counters.skipped++;
	drop(daemon, job, "unchanged", text, decision);
}

/* A `clear` has removed its layers, whatever follows; only a post to its one layer undoes it. */
static bool replaces(const struct scene *scene, const struct job *newer, const struct job *older)
{
	bool reposts = newer->command == COMMAND_SHOW && strcmp(newer->layer, older->layer) == 0;

	switch (older->command) {
	case COMMAND_SHOW:
		return reposts || !scene_find(scene, older->layer);
	case COMMAND_CLEAR:
		return reposts;
	case COMMAND_STORE:
		return newer->command != COMMAND_REFRESH;
	default:
		return newer->command == older->command;
	}
}

static bool is_part_of(const struct scene *scene, const struct change *change,
		       const struct job *job)
{
	const struct layer *layer = job->layer[0] ? scene_find(scene, job->layer) : NULL;

	if (job->command == COMMAND_PAGE)
		return !change->layer[0];
	if (!change->layer[0] && layer)
		return strcmp(layer->post.page, scene->page) == 0 && scene->page[0];
	return !job->layer[0] || strcmp(change->layer, job->layer) == 0;
}

enum need { NEEDS_NOTHING, NEEDS_AHEAD, NEEDS_WHOLE };

/* The least refresh that brings a pending job to the glass. */
static enum need need_of(const struct daemon *daemon, const struct job *job)
{
	const struct agenda *agenda = &daemon->agenda;
	enum need need = NEEDS_NOTHING;

	if (job->command == COMMAND_REFRESH || job->command == COMMAND_STORE ||
	    !daemon->state.ledger.showing_is_exact)
		return NEEDS_WHOLE;
	for (const struct change *at = agenda->changes; at < agenda->changes + agenda->count; at++)
		if (need != NEEDS_WHOLE && is_part_of(&daemon->state.scene, at, job))
			need = at->goes_ahead ? NEEDS_AHEAD : NEEDS_WHOLE;
	return need;
}

static void announce(struct daemon *daemon, const struct job *job, const struct layer_owner *owner)
{
	const struct request *request = &job->call->request;
	struct log_fields fields = {0};
	char target[LAYER_NAME_SIZE + 16] = "";
	cJSON *event = event_new(daemon, "accepted");

	report_job(event, job->number);
	report_text(event, "layer", job->layer);
	report_text(event, "client", owner->client);
	event_send(daemon, event);

	log_add_field(&fields, "EPAPERD_JOB=%ju", (uintmax_t)job->number);
	log_add_field(&fields, "EPAPERD_COMMAND=%s", command_names[job->command]);
	log_add_field(&fields, "EPAPERD_LAYER=%s", job->layer);
	log_add_field(&fields, "EPAPERD_CLIENT=%s", owner->client);
	log_add_field(&fields, "EPAPERD_CLIENT_UID=%u", owner->uid);
	log_add_field(&fields, "EPAPERD_CLIENT_PID=%d", owner->pid);
	if (job->layer[0])
		snprintf(target, sizeof(target), " on layer \"%s\"", job->layer);
	log_with(LOG_INFO, &fields, "job %ju: %s%s, from %s (uid %u, pid %d)",
		 (uintmax_t)job->number,
		 job->command == COMMAND_SHOW ? content_names[request->content]
					      : command_names[job->command],
		 target, owner->client[0] ? owner->client : "a client", owner->uid, owner->pid);
}

/* Its change is in the scene, and reaches the glass all the same. */
static void forget_if_unawaited(struct daemon *daemon, struct job *job)
{
	if (job->call && !call_is_abandoned(job->call))
		return;
	if (job->call)
		call_reply(job->call, NULL);
	job_free(daemon, job);
}

static struct job *job_accept(struct daemon *daemon, struct call *call,
			      const struct layer_owner *owner)
{
	const char *layer = call->request.options.layer;

	struct job *added = job_new(daemon, call);
	if (!added)
		return NULL;
	added->number = daemon->state.next_job++;
	if (added->command == COMMAND_SHOW && !layer[0])
		layer = LAYER_DEFAULT_NAME;
	if (added->command == COMMAND_SHOW || added->command == COMMAND_CLEAR)
		snprintf(added->layer, sizeof(added->layer), "%s", layer);
	announce(daemon, added, owner);
	call_accept(call);
	return added;
}

void jobs_add_superseded(struct daemon *daemon, struct call *call, const struct layer_owner *owner,
			 const char *reason)
{
	struct job *job = job_accept(daemon, call, owner);

	if (job)
		supersede(daemon, job, reason);
}

enum job_start jobs_add(struct daemon *daemon, struct call *call, const struct layer_owner *owner)
{
	char reason[REASON_SIZE];

	struct job *added = job_accept(daemon, call, owner);
	if (!added)
		return JOB_IS_DONE;
	enum job_start start = need_of(daemon, added) == NEEDS_NOTHING ? JOB_IS_DONE : JOB_WAITS;
	snprintf(reason, sizeof(reason), "job %ju replaced it", (uintmax_t)added->number);
	JOBS_FOREACH (job, daemon) {
		if (job == added)
			break;
		if (job->state == JOB_PENDING && replaces(&daemon->state.scene, added, job)) {
			if (added->command == COMMAND_SHOW && job->command == COMMAND_SHOW)
				start = JOB_REPLACES_POST;
			supersede(daemon, job, reason);
		} else if (daemon->job_count > JOBS_MAX) {
			forget_if_unawaited(daemon, job);
		}
	}
	return start;
}

void jobs_add_sleeper(struct daemon *daemon, struct call *call)
{
	struct job *job = job_new(daemon, call);

	if (job)
		job->state = JOB_SLEEPER;
}

void jobs_sleep_ended(struct daemon *daemon, const struct error *fault)
{
	JOBS_FOREACH (job, daemon) {
		if (job->state != JOB_SLEEPER)
			continue;
		if (fault)
			call_fail(job->call, fault);
		else
			call_reply(job->call, reply_new());
		job_free(daemon, job);
	}
}

void jobs_layer_expired(struct daemon *daemon, const char *layer)
{
	JOBS_FOREACH (job, daemon)
		if (job->state == JOB_PENDING && job->command == COMMAND_SHOW &&
		    strcmp(job->layer, layer) == 0)
			supersede(daemon, job, "its ttl was over before it could be shown");
}

void jobs_end_unchanged(struct daemon *daemon, const struct decision *decision)
{
	JOBS_FOREACH (job, daemon) {
		if (job->state != JOB_PENDING ||
		    (!decision->unchanged && need_of(daemon, job) != NEEDS_NOTHING))
			continue;
		if (daemon->activity == ACTIVITY_REFRESH)
			job->state = JOB_IN_FLIGHT;
		else
			skip(daemon, job, "the picture is unchanged", decision);
	}
}

uint64_t jobs_newest_pending(const struct daemon *daemon)
{
	uint64_t newest = 0;

	JOBS_FOREACH (job, daemon)
		if (job->state == JOB_PENDING)
			newest = job->number;
	return newest;
}

uint64_t jobs_start(struct daemon *daemon, enum scope scope)
{
	uint64_t newest = 0;

	JOBS_FOREACH (job, daemon) {
		if (job->state != JOB_PENDING || scope == SCOPE_MARKS ||
		    (scope == SCOPE_AHEAD && need_of(daemon, job) != NEEDS_AHEAD))
			continue;
		job->state = scope == SCOPE_WHOLE && unseen_layer(daemon, job) ? JOB_IN_FLIGHT
									       : JOB_RUNNING;
		newest = job->number;
	}
	return newest;
}

void jobs_shown(struct daemon *daemon, const struct decision *decision)
{
	const struct warnings *from_panel = panel_warnings(daemon->device.panel);

	JOBS_FOREACH (job, daemon) {
		if (job->state == JOB_IN_FLIGHT) {
			skip(daemon, job, "the same picture was already on its way", decision);
		} else if (job->state == JOB_RUNNING) {
			for (unsigned i = 0; job->call && i < from_panel->count; i++)
				warnings_add(&job->call->warnings, "%s", from_panel->messages[i]);
			answer(daemon, job, "shown", daemon->running, USEC_NEVER, decision);
			job_free(daemon, job);
		}
	}
}

static void tell_fault(struct daemon *daemon, struct job *job)
{
	struct error error = {0};

	if (!job->call)
		return;
	store_flush(daemon->store);
	error_format(&error, -EIO, "%s (job %ju is kept, and will be shown when the panel works)",
		     daemon->fault.message, (uintmax_t)job->number);
	call_fail(TAKE_PTR(job->call), &error);
}

static enum wait wait_of(const struct job *job)
{
	return job->call ? job->call->request.options.wait : WAIT_NO;
}

void jobs_fault(struct daemon *daemon)
{
	JOBS_FOREACH (job, daemon) {
		if (job->state != JOB_RUNNING && job->state != JOB_IN_FLIGHT)
			continue;
		job->state = JOB_PENDING;
		if (wait_of(job) != WAIT_NO)
			tell_fault(daemon, job);
	}
}

static void announce_hold(struct daemon *daemon, struct job *job, const char *reason,
			  uint64_t eta_us)
{
	char text[DURATION_TEXT_SIZE];

	if (job->announced_hold)
		return;
	job->announced_hold = true;

	cJSON *event = event_new(daemon, "queued");
	report_job(event, job->number);
	cJSON_AddStringToObject(event, "reason", reason);
	report_seconds(event, "eta", eta_us);
	event_send(daemon, event);
	log_debug("job %ju is held for %s: %s", (uintmax_t)job->number,
		  format_duration(text, eta_us), reason);
}

static void acknowledge_pending(struct daemon *daemon, struct job *job,
				const struct decision *decision, const struct moment *now)
{
	const struct work *work = &daemon->agenda.work;
	bool ahead = decision_next(decision)->plan.scope == SCOPE_AHEAD &&
		     need_of(daemon, job) == NEEDS_AHEAD;
	const struct outlook *outlook = ahead ? &decision->interim : &decision->whole;
	size_t changed_pixels = ahead ? work->ahead.changed : work->whole.changed;
	uint64_t eta_us = situation_eta_us(daemon, outlook, now);
	struct refresh_record outcome =
		outcome_of(outlook->plan.waveform, outlook->reason, changed_pixels);
	enum wait wait = wait_of(job);

	if (outlook->held != HOLD_NONE)
		announce_hold(daemon, job, outlook->reason, eta_us);
	if (daemon->stopping) {
		outcome = outcome_of(WAVEFORM_NONE,
				     "the service is stopping; it is kept for the next start",
				     changed_pixels);
		answer(daemon, job, "queued", outcome, eta_us, decision);
	} else if (outlook->held == HOLD_FAULT && wait != WAIT_NO) {
		if (eta_us > RETRY_WAIT_US)
			tell_fault(daemon, job);
	} else if (wait == WAIT_NO || (wait == WAIT_AUTO && outlook->held != HOLD_NONE)) {
		if (job->call && daemon->state.ledger.failures > 0)
			warnings_add(&job->call->warnings, "panel fault: %s",
				     daemon->fault.message);
		answer(daemon, job, "queued", outcome, eta_us, decision);
	}
}

void jobs_acknowledge(struct daemon *daemon, const struct decision *decision,
		      const struct moment *now)
{
	JOBS_FOREACH (job, daemon) {
		if (job->state == JOB_PENDING)
			acknowledge_pending(daemon, job, decision, now);
		else if (job->state != JOB_SLEEPER && wait_of(job) == WAIT_NO)
			answer(daemon, job, "queued", daemon->running, 0, decision);
	}
}

void jobs_free(struct daemon *daemon)
{
	struct error error = {0};

	error_format(&error, -EBUSY, "the service has stopped");
	JOBS_FOREACH (job, daemon) {
		if (job->call)
			call_fail(job->call, &error);
		job_free(daemon, job);
	}
}
