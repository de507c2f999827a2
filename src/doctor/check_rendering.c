/* Has the real worker draw, so that its modules, the fonts and the limits are all tried. */
#include <signal.h>
#include <string.h>

#include "doctor/checks.h"
#include "worker/confine.h"
#include "worker/renderer.h"

#define SIDE 64

struct trial {
	struct render_task task; /* first, so that the task leads back here */
	bool done;
	bool has_ink;
	struct error error;
};

static void on_rendered(struct render_task *task, struct frame *frame, const struct error *error)
{
	struct trial *trial = (struct trial *)task;

	trial->done = true;
	trial->has_ink = frame && memchr(frame->inks, INK_BLACK, frame_pixels(frame));
	if (error)
		trial->error = *error;
	frame_free(frame);
}

static int try_content(sd_event *event, struct renderer *renderer, enum content content,
		       const char *json, unsigned *ret_confinement, struct error *error)
{
	struct warnings warnings = {0};
	struct trial trial = {0};

	trial.task = (struct render_task){
		.job = {content, SIDE, SIDE, palette_standard(""), options_default()},
		.json = json,
		.json_length = strlen(json),
		.fd = -1,
		.warnings = &warnings,
		.done = on_rendered,
	};
	renderer_submit(renderer, &trial.task);
	while (!trial.done)
		if (sd_event_run(event, USEC_NEVER) < 0)
			renderer_cancel(renderer, &(struct error){-EIO, "the event loop failed"});

	*ret_confinement = trial.task.confinement;
	if (trial.error.number < 0)
		return error_set(error, trial.error.number, "%s", trial.error.message);
	if (warnings.count > 0)
		return error_set(error, -ENOENT, "%s", warnings.messages[0]);
	if (!trial.has_ink)
		return error_set(error, -ENOENT,
				 "it comes out blank; on Debian: apt install --reinstall "
				 "fonts-dejavu-core");
	return 0;
}

static void report_confinement(struct findings *findings, unsigned confinement)
{
	if (confinement == (CONFINED_BY_SECCOMP | CONFINED_BY_LANDLOCK))
		findings_add(findings, VERDICT_OK, "confinement",
			     "seccomp and Landlock confine the render worker");
	else if (confinement & CONFINED_BY_SECCOMP)
		findings_add(findings, VERDICT_OK, "confinement",
			     "seccomp confines the render worker; this kernel has no Landlock, so "
			     "it can still read what the daemon can");
	else
		findings_add(
			findings, VERDICT_WARNING, "confinement",
			"%s the render worker, which opens clients' files; post only files that "
			"you trust, or use a kernel with CONFIG_SECCOMP_FILTER",
			confinement ? "Landlock, but not seccomp, confines"
				    : "neither seccomp nor Landlock confines");
}

static void try_all(struct findings *findings, sd_event *event, struct renderer *renderer)
{
	static const char icon[] =
		"[{\"op\":\"icon\",\"name\":\"home\",\"x\":8,\"y\":8,\"size\":48}]";
	struct error error = {0};
	unsigned confinement = 0;

	if (try_content(event, renderer, CONTENT_TEXT, "\"Ag\"", &confinement, &error) < 0) {
		findings_add(findings, VERDICT_PROBLEM, "fonts", "text cannot be drawn: %s",
			     error.message);
		return;
	}
	report_confinement(findings, confinement);
	if (try_content(event, renderer, CONTENT_DRAW, icon, &confinement, &error) < 0)
		findings_add(findings, VERDICT_WARNING, "fonts", "icons cannot be drawn: %s",
			     error.message);
	else
		findings_add(findings, VERDICT_OK, "fonts",
			     "the render worker draws text and icons");
}

void check_rendering(struct checkup *checkup)
{
	const struct config_render *render = &checkup->config.render;
	const struct renderer_limits limits = {render->timeout_us, USEC_PER_SEC, render->memory_mib,
					       ""};
	struct error error = {-ENOMEM, "cannot make an event loop"};
	struct renderer *renderer = NULL;
	sd_event *event = NULL;
	sigset_t blocked;

	sigemptyset(&blocked);
	sigaddset(&blocked, SIGCHLD);
	sigprocmask(SIG_BLOCK, &blocked, NULL);
	if (sd_event_new(&event) < 0 || renderer_new(event, &limits, &renderer, &error) < 0)
		findings_add(&checkup->findings, VERDICT_SKIPPED, "fonts", "%s", error.message);
	else
		try_all(&checkup->findings, event, renderer);
	renderer_free(renderer);
	sd_event_unref(event);
}
