#include "epctl/progress.h"

#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "epctl/output.h"

#define TICK_US (500 * USEC_PER_MSEC)
#define BAR_CELLS 20
#define LINE_SIZE 256

/* Replies come in order, so `status` is asked on a connection of its own. */
struct progress {
	struct client *probe;
	bool asked;
	size_t drawn; /* the length of the line on the terminal */
};

static void draw(struct progress *progress, const char *text)
{
	char line[LINE_SIZE];

	/* A job in the background must not write over the prompt. */
	pid_t foreground = tcgetpgrp(STDOUT_FILENO);
	if (foreground > 0 && foreground != getpgrp())
		return;
	text_copy_line(line, CLAMP(output_columns(STDOUT_FILENO), 1, sizeof(line)), text);
	printf("\r%-*s\r", (int)progress->drawn, line);
	fflush(stdout);
	progress->drawn = strlen(line);
}

static void describe(const cJSON *status, char line[LINE_SIZE])
{
	static const char done[BAR_CELLS + 1] = "####################";
	const cJSON *refreshing = json_member(status, "refreshing");
	const cJSON *pending = json_member(status, "pending");

	if (refreshing) {
		double elapsed = field_number(refreshing, "elapsed");
		double expected = field_number(refreshing, "expected");
		double share = expected > 0 ? elapsed / expected : 0;
		snprintf(line, LINE_SIZE, "Refreshing (%.20s) [%-*.*s] %.0f s of about %.0f s",
			 WAVEFORM_TEXT(refreshing), BAR_CELLS,
			 (int)(CLAMP(share, 0, 1) * BAR_CELLS), done, elapsed, MAX(expected, 1));
	} else if (pending) {
		snprintf(line, LINE_SIZE, "Waiting %s: %.200s", FIELD_DURATION(pending, "eta"),
			 FIELD_TEXT(pending, "reason"));
	} else {
		snprintf(line, LINE_SIZE, "Rendering");
	}
}

/* Any failure here only costs the line. */
static void update(struct progress *progress, const char *path)
{
	static const char request[] = "{\"cmd\":\"status\"}";
	CLEANUP(cJSON_Delete) cJSON *status = NULL;
	char line[LINE_SIZE];

	if (!progress->probe &&
	    client_connect((struct client_target){.socket = path}, &progress->probe, NULL) < 0)
		return;
	if (!progress->asked)
		progress->asked =
			client_send_text(progress->probe, request, strlen(request), -1, NULL) >= 0;
	if (client_wait(progress->probe, TICK_US / 5, &status, NULL) <= 0)
		return;
	progress->asked = false;
	describe(status, line);
	draw(progress, line);
}

int progress_wait(struct client *client, uint64_t timeout_us, cJSON **ret, struct error *error)
{
	uint64_t start_us = clock_now_us(CLOCK_MONOTONIC);
	struct progress progress = {0};
	int r = 0;

	for (uint64_t waited_us = 0; r == 0 && waited_us < timeout_us;) {
		if (waited_us > 0)
			update(&progress, client->path);
		r = client_wait(client, MIN(timeout_us - waited_us, TICK_US), ret, error);
		waited_us = clock_now_us(CLOCK_MONOTONIC) - start_us;
	}
	if (progress.drawn > 0)
		draw(&progress, "");
	client_free(progress.probe);
	return r;
}
