#include <stdio.h>
#include <string.h>

#include "bus/spidev.h"
#include "doctor/checks.h"
#include "doctor/eeprom.h"
#include "doctor/listing.h"
#include "doctor/probe.h"

#define ADVICE_SIZE 500

/* What to do if the panel is one whose BUSY has the other polarity. */
static void advise_on_polarity(const struct checkup *checkup, const struct listing *listing,
			       char ret[ADVICE_SIZE])
{
	bool is_low = checkup->config.bus.busy_level == BUSY_LOW;
	char models[PROFILE_TEXT_SIZE];

	listing_other_polarity(listing, checkup->profile.model, models, sizeof(models));
	if (is_low != checkup->profile.busy_low)
		snprintf(ret, ADVICE_SIZE,
			 "bus.busy_level is %s, and %s has it the other way; take that key out",
			 is_low ? "low" : "high", checkup->profile.model);
	else
		snprintf(
			ret, ADVICE_SIZE,
			"the panel is probably not %s but %s; choose again with \"sudo %s setup\". "
			"Only if the board inverts BUSY, set bus.busy_level = %s",
			checkup->profile.model, *models ? models : "one with another controller",
			checkup->target.epctl, is_low ? "high" : "low");
}

static void run_probe(struct checkup *checkup, const struct listing *listing)
{
	static const struct {
		enum verdict verdict;
		const char *message;
	} results[] = {
		[PROBE_SLEEPS] = {VERDICT_OK,
				  "it answers on BUSY to commands, and goes into deep sleep"},
		[PROBE_ANSWERS] = {VERDICT_OK, "it answers on BUSY to commands"},
		[PROBE_SLEEPLESS] = {VERDICT_WARNING,
				     "it answers on BUSY to commands, but shows no deep sleep, so "
				     "their data may be lost; check the DC wire and bus.dc"},
		[PROBE_UNPROVEN] =
			{VERDICT_WARNING,

			 "BUSY follows a reset, but no command that is safe without high "
			 "voltage. That may be its way; if the test pattern fails too, "
			 "check "
			 "the DIN, CLK, CS and DC wires, and the board's interface switch"},
		[PROBE_DEAF] = {VERDICT_PROBLEM, "BUSY follows a reset, but is silent "
						 "to commands, so they do not arrive. "
						 "Check the DIN, CLK, CS and DC wires, "
						 "and that bus.spi and bus.wires match "
						 "the board and its interface switch"},
		[PROBE_SILENT] = {VERDICT_PROBLEM,

				  "BUSY is silent: it moves neither at a reset nor at commands. "
				  "Check "
				  "VCC, GND, PWR and BUSY against the table below, seat the ribbon "
				  "cable, and check that bus.board is your board"},
		[PROBE_STUCK] =
			{VERDICT_PROBLEM,
			 "BUSY is stuck: it still says busy 3 s after a reset. Seat the ribbon "
			 "cable, and check the RST and BUSY wires. If they are sound, "},
		[PROBE_INVERTED] =
			{VERDICT_PROBLEM,
			 "BUSY has the other polarity: it follows a reset, and then rests at the "
			 "level that should mean busy. No command was sent. So "},
	};
	CLEANUP(bus_free) struct bus *bus = NULL;
	struct error error = {0};
	char advice[ADVICE_SIZE] = "";

	int r = spidev_open(&checkup->config.bus, &bus, &error);
	if (r >= 0)
		r = probe_panel(bus, &checkup->profile, &error);
	if (r < 0) {
		checkup_add_failure(checkup, "panel", &error);
		return;
	}
	if (r == PROBE_STUCK || r == PROBE_INVERTED)
		advise_on_polarity(checkup, listing, advice);
	findings_add(&checkup->findings, results[r].verdict, "panel", "%s%s", results[r].message,
		     advice);
}

/* check_daemon() has passed the fault on. */
static void explain_fault(struct checkup *checkup, const struct listing *listing,
			  const cJSON *fault)
{
	const char *message = cJSON_GetStringValue(json_member(fault, "message"));
	char advice[ADVICE_SIZE];

	if (!checkup->config_is_good || !message || !strstr(message, "bus.busy_level"))
		return;
	advise_on_polarity(checkup, listing, advice);
	findings_add(&checkup->findings, VERDICT_WARNING, "model",
		     "BUSY may have the other polarity, which doctor can tell once the daemon is "
		     "stopped. If so, %s",
		     advice);
}

static void check_eeprom(struct checkup *checkup, const struct listing *listing)
{
	const struct profile *profile = &checkup->profile;
	struct eeprom eeprom;

	/* A second panel may be set up beside an Inky, on pins of its own. */
	if (!checkup->probe || !checkup->config_is_good || checkup->target.instance ||
	    eeprom_read(&eeprom) < 0)
		return;
	const struct listed *named = listing_find_variant(listing, eeprom.variant);
	if (memchr(profile->eeprom_variants, eeprom.variant, profile->eeprom_variant_count))
		findings_add(&checkup->findings, VERDICT_OK, "model", "the board's EEPROM agrees");
	else if (named)
		findings_add(
			&checkup->findings, VERDICT_WARNING, "model",
			"the board's EEPROM names %s, and not %s; run \"sudo %s setup --model %s\"",
			named->title, profile->model, checkup->target.epctl, named->model);
}

void check_panel(struct checkup *checkup, bool wires_are_good)
{
	CLEANUP(listing_clear) struct listing listing = {0};
	struct findings *findings = &checkup->findings;
	const cJSON *fault = json_member(checkup->status, "fault");

	(void)listing_load(&listing, NULL, NULL); /* without it, the advice names no model */
	check_eeprom(checkup, &listing);
	if (fault)
		explain_fault(checkup, &listing, fault);
	else if (checkup->daemon_simulates)
		findings_add(
			findings, VERDICT_SKIPPED, "panel",
			"the running daemon simulates its panel, so nothing reaches a real one");
	else if (json_member(checkup->status, "last_refresh"))
		findings_add(findings, VERDICT_OK, "panel",
			     "BUSY rose and fell in its last refresh");
	else if (checkup_daemon_has_wires(checkup))
		findings_add(findings, VERDICT_SKIPPED, "panel",
			     "the daemon holds the wires; \"%s test-pattern\" tries them",
			     checkup->target.epctl);
	else if (!checkup->probe)
		findings_add(findings, VERDICT_SKIPPED, "panel",
			     "--no-probe leaves the wires alone");
	else if (!wires_are_good || !checkup->config_is_good)
		findings_add(findings, VERDICT_SKIPPED, "panel",
			     "BUSY is tried once the config, SPI and GPIO are in order");
	else
		run_probe(checkup, &listing);
}
