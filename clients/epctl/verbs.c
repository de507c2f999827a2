#include "epctl/verbs.h"

#include "epctl/card.h"
#include "epctl/content.h"
#include "epctl/exchange.h"
#include "epctl/help.h"
#include "epctl/helper.h"
#include "epctl/status.h"
#include "epctl/stream.h"

#define CONTENT                                                                                    \
	(GROUP_RENDER | GROUP_SCHEDULE | GROUP_LAYER | GROUP_PLACE | GROUP_PREVIEW | GROUP_FORMAT)

/* clang-format off */
const struct verb verbs[] = {
	{"show", "FILE|-", "show a picture", OPERANDS_FILE, CONTENT | GROUP_PICTURE, content_show,
	 "The picture is scaled to the panel and turned into its inks. Art that already\n"
	 "has the panel's size and inks comes through pixel for pixel.\n",
	 "epctl show photo.png\n"
	 "epctl show photo.png --fit cover --dither atkinson --no-red\n"
	 "cat photo.png | epctl show - --rotate 90 --preview out.png\n"},
	{"text", "WORDS...|-", "show text, as large as fits", OPERANDS_WORDS,
	 CONTENT | GROUP_TEXT | GROUP_COLOR, content_text,
	 "The words are joined by spaces; \"-\" reads standard input. Put \"--\" before\n"
	 "words that may look like flags.\n",
	 "epctl text Back at 3\n"
	 "df -h / | epctl text --mono -\n"
	 "epctl text Doorbell --layer bell --z 10 --ttl 2m --invert --urgent\n"},
	{"card", "ROW...|FILE|-", "show labels and values, laid out for you", OPERANDS_OWN,
	 CONTENT | GROUP_CARD, card_run,
	 "A row is Label=Value, or '!Label=Value' for an alert. Words that start with a\n"
	 "colon add to the row before them, and are listed below. A FILE holds a card as\n"
	 "JSON, or one such word on each line.\n",
	 "epctl card --title Kitchen Temp=21.5°C Humidity=48% '!Door=open'\n"
	 "epctl card Disk=63% :icon=harddisk :bar Load=0.4 :sparkline=0.9,1.3,0.6,0.4\n"
	 "printf 'Washer=done\\nDryer=12 min\\n' | epctl card --title Laundry -\n"
	 "epctl card card.json --footer \"$(date +%H:%M)\" --stale-after 15m\n"},
	{"qr", "TEXT|-", "show a QR code", OPERANDS_WORD, CONTENT | GROUP_COLOR, content_qr,
	 "\"-\" reads standard input, which keeps a secret out of the process list.\n",
	 "epctl qr https://example.org/menu\n"
	 "echo 'WIFI:T:WPA;S:Guests;P:sesame-2024;;' | epctl qr -\n"},
	{"draw", "FILE|-", "run a JSON array of drawing commands", OPERANDS_FILE,
	 CONTENT | GROUP_ATTACH, content_draw,
	 "The commands are cairo's calls and the widgets; see epaperd-draw(7).\n",
	 "epctl draw drawing.json\n"
	 "echo '[[\"arc\",60,60,40,0,6.2832],[\"fill\"]]' | epctl draw -\n"},
	{"drawcustom", "FILE|-", "show an OpenEPaperLink layout", OPERANDS_FILE,
	 CONTENT, content_drawcustom,
	 "The file is JSON: the payload's array, or the service's data with \"payload\".\n",
	 "epctl drawcustom layout.json\n"
	 "echo '[{\"type\":\"text\",\"value\":\"Hi\",\"x\":9,\"y\":9}]' | epctl drawcustom -\n"},
	{"test-pattern", "", "show orientation, edges, inks and a grey ramp", OPERANDS_NONE,
	 CONTENT, content_test_pattern,
	 "Use it on a new panel, to check panel.rotate, panel.mirror and the wiring.\n",
	 "epctl test-pattern\n"},
	{"clear", "", "remove every layer, or the one in --layer", OPERANDS_NONE,
	 GROUP_SCHEDULE | GROUP_LAYER, exchange_plain,
	 "What no layer covers is white.\n",
	 "epctl clear --layer bell\n"
	 "epctl clear\n"},
	{"refresh", "", "redraw the present picture in full", OPERANDS_NONE,
	 GROUP_SCHEDULE, exchange_plain,
	 "This removes ghosts. The daemon also does it by itself; see epaperd.conf(5).\n",
	 "epctl refresh\n"},
	{"sleep", "", "put the panel into deep sleep once it is idle", OPERANDS_NONE,
	 0, exchange_plain,
	 "The daemon also does this by itself. The next job wakes the panel.\n",
	 "epctl sleep\n"},
	{"store", "", "leave the panel white and at rest, for storage", OPERANDS_NONE,
	 GROUP_SCHEDULE, exchange_plain,
	 "A picture that stands for months without power burns in. Run this first.\n",
	 "epctl store\n"},
	{"status", "", "describe the panel, its layers and its wear", OPERANDS_NONE,
	 0, status_run,
	 "The layout is for people and may change. Scripts should use --json.\n",
	 "epctl status\n"
	 "epctl --json status | jq .counters\n"},
	{"snapshot", "", "draw what is on the glass, or save it", OPERANDS_NONE,
	 GROUP_SNAPSHOT | GROUP_FORMAT, exchange_snapshot,
	 "Without -o it is drawn in half blocks, scaled down if the terminal is too\n"
	 "narrow. In a pipe, or with NO_COLOR set, black is solid and red is shaded.\n",
	 "epctl snapshot\n"
	 "epctl snapshot -o glass.png\n"},
	{"watch", "", "print events as they happen", OPERANDS_NONE, 0, stream_watch,
	 "It runs until it is interrupted or the daemon stops.\n",
	 "epctl watch\n"
	 "epctl --json watch\n"},
	{"temperature", "CELSIUS", "report a reading from an outside sensor", OPERANDS_OWN,
	 GROUP_SENSOR, exchange_temperature,
	 "The daemon picks waveforms by it, and holds jobs outside the panel's range.\n",
	 "epctl temperature 21.5\n"},
	{"raw", "FILE|-", "send requests as they are, and print the replies", OPERANDS_FILE,
	 GROUP_ATTACH, stream_raw,
	 "The file holds one request or several; see epaperd-protocol(7).\n",
	 "echo '{\"cmd\":\"show\",\"text\":\"Hello\"}' | epctl raw -\n"
	 "echo '{\"image\":{\"fd\":true}}' | epctl raw - --image photo.png\n"},
	{"doctor", "[FLAG...]", "find out why the panel does not work", OPERANDS_PASSED_ON,
	 0, helper_run,
	 "It needs no daemon. \"epctl doctor --help\" lists its flags.\n",
	 "epctl doctor --help\n"},
	{"setup", "[FLAG...]", "write the config and start the service", OPERANDS_PASSED_ON,
	 0, helper_run,
	 "Run it with sudo. \"epctl setup --help\" lists the flags for unattended use.\n",
	 "epctl setup --help\n"},
	{"help", "[COMMAND]", "explain a command, with examples", OPERANDS_OWN, 0, help_run,
	 "The same as \"epctl COMMAND --help\".\n",
	 "epctl help card\n"},
};
/* clang-format on */

const struct names verb_names = {verbs, ARRAY_SIZE(verbs), sizeof(verbs[0])};

const struct verb *verb_find(const char *name, struct error *error)
{
	static const struct guess {
		const char *word, *meant;
	} guesses[] = {
		{"image", "show FILE"},	  {"display", "show FILE"},
		{"print", "text WORDS"},  {"info", "status"},
		{"layers", "status"},	  {"screenshot", "snapshot"},
		{"temp", "temperature"},  {"test", "test-pattern"},
		{"version", "--version"}, {"preview", "show FILE --preview OUT.png"},
	};

	int index = names_find(verb_names, name);
	if (index >= 0)
		return &verbs[index];

	int guess = names_find(NAMES(guesses), name);
	const char *meant = guess >= 0 ? guesses[guess].meant : names_nearest(verb_names, name);
	if (!meant && access(name, R_OK) == 0)
		meant = "show FILE";
	if (meant)
		error_format(error, -EINVAL, "\"%.60s\" is not a command; did you mean \"%s\"?",
			     name, meant);
	else
		error_format(error, -EINVAL, "\"%.60s\" is not a command", name);
	return NULL;
}
