/* What differs between families of controllers. Each has a folder, and one of these tables. */
#pragma once

#include "config/profile_fill.h"
#include "panel/plan.h"

struct family {
	struct names controllers;
	bool busy_low;
	bool (*programs_otp)(const struct profile *profile, uint8_t command);
	/* Takes note of a command, and tells what BUSY shows after it. */
	enum wait_kind (*follow)(struct chip_state *chip, uint8_t command, const uint8_t *data,
				 size_t length);
	/* Fills in what follows from the controller, among it the sequences that make the glass
	 * safe, and refuses what the controller cannot do. */
	int (*complete)(struct profile *profile, const struct profile_text *text,
			struct error *error);

	/* The rest is for profiles that are not written out, and NULL where all must be. */
	instruction_check *check_instruction;
	int (*check_settings)(const struct profile *profile, const struct panel_settings *settings,
			      struct error *error);
	void (*plan_refresh)(struct plan *plan, const struct panel_refresh *refresh);
	void (*plan_measure)(struct plan *plan);
	/* -EIO if the bus fails, or if what is read rules a refresh out. */
	int (*read)(struct readback *readback, const struct profile *profile, struct bus *bus,
		    enum reading reading, uint64_t now_us, struct warnings *warnings,
		    struct error *error);
};

extern const struct family ssd16xx_family, uc81xx_family;

/* The family of a profile that has loaded. */
const struct family *family_of(const struct profile *profile);

/* Makes a profile of its lines, and checks it with its family. */
int family_make_profile(const struct profile_text *text, const char *path, struct profile *ret,
			struct error *error);
