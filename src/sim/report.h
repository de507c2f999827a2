/* What the simulated panel tells of itself, and what a test can make go wrong with it. */
#pragma once

#include <stdbool.h>

#include "base/util.h"

enum breach {
	BREACH_BUSY,	     /* a command while it is busy */
	BREACH_ASLEEP,	     /* a command in deep sleep, in reset or without power */
	BREACH_CLOCK,	     /* a clock above the limit */
	BREACH_RAM,	     /* a write outside the RAM */
	BREACH_WAVEFORM,     /* a refresh with no waveform, or one for no known temperature */
	BREACH_OTP,	     /* a command that programs the OTP */
	BREACH_INTERRUPTED,  /* a reset or power cut in the middle of a refresh */
	BREACH_HIGH_VOLTAGE, /* deep sleep with the analog stage still on */
	BREACH_SEQUENCE,     /* a step whose clock or analog stage is off */
	BREACH_COMMAND,	     /* a command that the controller lacks */
	BREACH_DATA,	     /* too many or too few bytes for a command */
	BREACH_WIRING,	     /* the wrong SPI mode, or both ends driving the data wire */
	BREACH_COUNT,
};

enum sim_waveform { SIM_FULL, SIM_FAST, SIM_GREY, SIM_PARTIAL, SIM_WAVEFORM_COUNT };

#define SIM_BORDER_UNDRIVEN (-1)

struct sim_report {
	unsigned breaches;
	unsigned breach_kinds; /* bit N is set after a breach of kind N */
	char last_breach[200]; /* empty while there is none */
	bool asleep;	       /* in deep sleep, held in reset, or without power */
	bool high_voltage;     /* the analog stage is on, and its voltage is across the film */
	bool refreshing;
	unsigned full_refreshes; /* with the fast and the grey ones */
	unsigned partial_refreshes;
	unsigned resets; /* pulses on RES# */
	/* As of the last refresh. */
	enum sim_waveform waveform;
	int border;		 /* an ink, or SIM_BORDER_UNDRIVEN */
	int vcom_register;	 /* -1 if the host left it alone */
	double waveform_celsius; /* what picked the waveform from the OTP; NAN for the host's own */
};

/* Hears of each breach, and of a sim.png or sim.trace that cannot be written. The message is a
 * whole line for the log. */
struct sim_logger {
	void (*log)(void *userdata, const char *message); /* may be NULL */
	void *userdata;
};

/* All zero is a sound panel at 23 °C. */
struct sim_faults {
	bool busy_stuck;    /* BUSY stays at the level that means busy */
	bool idle_in_sleep; /* BUSY of an SSD16xx does not show deep sleep */
	bool unplugged;	    /* nothing reaches the controller, so it is never busy */
	bool short_refresh; /* a refresh takes a twentieth of its time */
	bool spi_error;	    /* each transfer fails */
	bool low_voltage;   /* what command 0x15 finds */
	bool hv_not_ready;  /* what command 0x14 finds; a refresh then moves nothing */
	bool broken_panel;  /* what command 0x23 finds */
	bool reads_low;	    /* a level shifter blocks reads: they give 00 */
	bool reads_high;    /* or ff */
	bool has_celsius;
	double celsius; /* at the controller's own sensor */
	uint8_t user_id[10];
};
