#include "epctl/verbs.h"

#include "epctl/card.h"
#include "epctl/content.h"
#include "epctl/exchange.h"
#include "epctl/help.h"
#include "epctl/helper.h"
#include "epctl/icons.h"
#include "epctl/rows.h"
#include "epctl/status.h"
#include "epctl/stream.h"

#define CONTENT                                                                                    \
	(GROUP_RENDER | GROUP_THRESHOLD | GROUP_SCHEDULE | GROUP_LAYER | GROUP_PLACE |             \
	 GROUP_PREVIEW | GROUP_FORMAT)
#define TYPE (GROUP_TYPE | GROUP_SIZE | GROUP_COLOR)

/* clang-format off */
const struct verb verbs[] = {
	{"show", "FILE|-", "show a picture", OPERANDS_FILE, CONTENT | GROUP_PICTURE, content_show,
	 "The picture is scaled to the panel and turned into its inks. Art that already\n"
	 "has the panel's size and inks comes through pixel for pixel.\n",
	 "epctl show photo.png\n"
	 "epctl show photo.png --fit cover --dither atkinson --no-red\n"
	 "cat photo.png | epctl show - --rotate 90 --preview out.png\n"},
	{"text", "WORDS...|-", "show text, as large as fits", OPERANDS_WORDS,
	 CONTENT | GROUP_TEXT | TYPE, content_text,
	 "The words are joined by spaces; \"-\" reads standard input. Put \"--\" before\n"
	 "words that may look like flags.\n",
	 "epctl text Back at 3\n"
	 "uptime | epctl text --mono -\n"
	 "printf -- '- [ ] Bins\\n- [x] Milk\\n' | epctl text --markdown - --title Today\n"
	 "epctl text Doorbell --layer bell --z 10 --ttl 2m --invert --urgent\n"},
	{"card", "ROW...|FILE|-", "show labels and values, laid out for you", OPERANDS_OWN,
	 CONTENT | GROUP_CARD, card_run,
	 "A row is Label=Value or a line of text, and a leading ! makes it an alert.\n"
	 "Words that start with a colon add to the row before them, and are listed\n"
	 "below. A FILE holds a card as JSON or YAML, or one such word on each line.\n",
	 "epctl card --title Kitchen Temp=21.5°C Humidity=48% '!Door=open'\n"
	 "epctl card Disk=63% :icon=harddisk :bar Load=0.4 :sparkline=0.9,1.3,0.6,0.4\n"
	 "printf 'Washer=done\\nDryer=12 min\\n' | epctl card --title Laundry -\n"
	 "epctl card card.json --footer \"$(date +%H:%M)\" --stale-after 15m\n"},
	{"table", "FILE|-", "show rows and columns", OPERANDS_FILE, CONTENT | GROUP_ROWS | TYPE,
	 rows_run,
	 "The file is CSV with any separator, TSV, JSON, YAML, or a command's aligned\n"
	 "output. A warning says what did not fit.\n",
	 "epctl table departures.csv --title Departures\n"
	 "df -h / | epctl table - --columns Mounted,Avail,Use%\n"},
	{"chart", "FILE|-", "show readings as a line, an area or bars", OPERANDS_FILE,
	 (CONTENT & ~GROUP_THRESHOLD) | GROUP_ROWS | GROUP_CHART | GROUP_SIZE | GROUP_COLOR,
	 rows_run,
	 "The file holds plain numbers, or rows as for \"epctl table\". A column of times\n"
	 "or labels goes along the bottom, and each column of numbers is a series.\n",
	 "echo 4 7 2 9 | epctl chart - --type bars\n"
	 "epctl chart prices.csv --title Prices --highlight min --above 0.35\n"},
	{"layout", "FILE|-", "show rows and columns of any content", OPERANDS_FILE,
	 CONTENT | GROUP_ATTACH, content_file,
	 "The file is YAML or JSON. A node is a \"row\", a \"column\", or one content or\n"
	 "widget under its name; see epaperd-protocol(7).\n",
	 "epctl layout dashboard.yaml\n"
	 "echo 'row: [{text: Rain}, {chart: [4, 7, 2], weight: 2}]' | epctl layout -\n"},
	{"qr", "TEXT|-", "show a QR code", OPERANDS_WORD, CONTENT | GROUP_COLOR, content_qr,
	 "\"-\" reads standard input, which keeps a secret out of the process list.\n",
	 "epctl qr https://example.org/menu\n"
	 "echo 'WIFI:T:WPA;S:Guests;P:sesame-2024;;' | epctl qr -\n"},
	{"draw", "FILE|-", "run a list of drawing commands", OPERANDS_FILE,
	 CONTENT | GROUP_ATTACH, content_file,
	 "The file is JSON or YAML. The commands are the widgets and cairo's calls; see\n"
	 "epaperd-draw(7).\n",
	 "epctl draw drawing.json\n"
	 "echo '[[\"arc\",60,60,40,0,6.2832],[\"fill\"]]' | epctl draw -\n"},
	{"drawcustom", "FILE|-", "show an OpenEPaperLink layout", OPERANDS_FILE,
	 CONTENT, content_file,
	 "The file is YAML or JSON: the payload's list, or the service's data with\n"
	 "\"payload\".\n",
	 "epctl drawcustom layout.json\n"
	 "echo '[{\"type\":\"text\",\"value\":\"Hi\",\"x\":9,\"y\":9}]' | epctl drawcustom -\n"},
	{"test-pattern", "", "show orientation, edges, inks and a grey ramp", OPERANDS_NONE,
	 CONTENT, content_test_pattern,
	 "Use it on a new panel, to check panel.rotate, panel.mirror and the wiring.\n",
	 "epctl test-pattern\n"},
	{"clear", "", "remove every layer, or those in --layer or --page", OPERANDS_NONE,
	 GROUP_SCHEDULE | GROUP_LAYER, exchange_plain,
	 "What no layer covers is white.\n",
	 "epctl clear --layer bell\n"
	 "epctl clear\n"},
	{"page", "NAME|next", "turn to a page", OPERANDS_WORD, GROUP_SCHEDULE, exchange_page,
	 "A layer that was posted with --page is shown only on that page. Pages take\n"
	 "turns by themselves, each for pages.every of epaperd.conf(5).\n",
	 "epctl text Sunny --page weather && epctl text 'Bus in 5' --page travel\n"
	 "epctl page travel\n"
	 "epctl page next\n"},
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
	 "small. In a pipe, or with NO_COLOR set, black is solid and colour is shaded.\n",
	 "epctl snapshot\n"
	 "epctl snapshot -o glass.png\n"},
	{"watch", "", "print events as they happen", OPERANDS_NONE, 0, stream_watch,
	 "It runs until it is interrupted or the daemon stops.\n",
	 "epctl watch\n"
	 "epctl --json watch\n"},
	{"icons", "[WORD...]", "list the icons whose names hold the words", OPERANDS_OWN, 0,
	 icons_run,
	 "They are the Material Design Icons, as in Home Assistant, whose weather states\n"
	 "serve as names too. It needs no daemon.\n",
	 "epctl icons battery low\n"},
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
		{"image", "show FILE"},
		{"display", "show FILE"},
		{"print", "text WORDS"},
		{"markdown", "text --markdown -"},
		{"csv", "table FILE"},
		{"graph", "chart FILE"},
		{"plot", "chart FILE"},
		{"dashboard", "layout FILE"},
		{"info", "status"},
		{"layers", "status"},
		{"screenshot", "snapshot"},
		{"temp", "temperature"},
		{"test", "test-pattern"},
		{"version", "--version"},
		{"preview", "show FILE --preview OUT.png"},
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
