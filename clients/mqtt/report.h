/* What the bridge publishes unasked, all of it retained: discovery, status, the picture on the
 * glass, and availability. A burst of events gives one report. */
#pragma once

#include "bridge/call.h"
#include "mqtt/broker.h"

struct report {
	/* Set by the caller, who zeroes the rest. */
	struct service *service;
	struct broker *broker;
	const struct config *config;

	struct timer timer;
	struct call *call;
	bool daemon_up;
	bool had_pages;
	unsigned due;	   /* what is to be published next */
	struct buffer png; /* as last published */
};

int report_init(struct report *report, struct error *error);
void report_clear(struct report *report);

/* Publishes everything again, after `delay_us`. */
void report_all(struct report *report, uint64_t delay_us);

/* Takes each event of the watch. */
void report_event(struct report *report, const cJSON *event);
