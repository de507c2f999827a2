/* Renders as the worker does, with no daemon and no caps, and writes what each stage made. */
#include <fcntl.h>
#include <getopt.h>
#include <png.h>
#include <stdio.h>
#include <string.h>

#include "base/io.h"
#include "picture/frame_png.h"
#include "render/render.h"

static const char usage[] =
	"Usage: render-tool [OPTION]... [KEY=VALUE]...\n"
	"  -j FILE   a request as JSON, such as {\"text\":\"Hi\",\"rotate\":90}; - is stdin\n"
	"  -f FILE   the passed file; with no other content, it is the image\n"
	"  -s WxH    the size (200x200)\n"
	"  -i INKS   the letters of the inks besides white and black: r, y, ry, rybg, rybgo, dl\n"
	"  -r        the same as -i r\n"
	"  -c FILE   write the canvas before quantising, as an RGBA PNG\n"
	"  -H FILE   write the hints, as a grey PNG of enum hint values\n"
	"  -o FILE   write the quantised frame, as a PNG\n"
	"  -g FILE   write it as it looks on the glass, in the inks' real colours\n"
	"  -n COUNT  do the work this many times, for a profiler\n"
	"KEY=VALUE adds a string to the request. Warnings and errors go to stderr, as\n"
	"\"warning: MESSAGE\" and \"CODE: MESSAGE\". The exit status is 1 after an error.\n";

struct run {
	struct render_job job;
	const char *json_path, *file_path, *canvas_path, *hints_path, *frame_path, *glass_path;
	int count;
};

/* Seven inks are ACeP as epdoptimize gives it, and six are Spectra 6 as esp32-photoframe measured
 * it. Fewer look as they do in the profiles. */
static struct palette palette_of_glass(const char *letters)
{
	static const char order[] = ".#rybgodl";
	static const uint32_t looks[][sizeof(order) - 1] = {
		{0xE6E6E0, 0x1E1E22, 0xB01C1C, 0xD0BE47, 0, 0, 0, 0x616161, 0xA3A3A1},
		{0xBEC8C8, 0x020202, 0x871300, 0xCDCA00, 0x05409E, 0x27663C, 0, 0x414444, 0x7F8686},
		{0xF1F1F1, 0x191E21, 0xD20E13, 0xF3CF11, 0x31318F, 0x53A428, 0xB85E1C, 0x616466,
		 0xA9ABAC},
	};
	const uint32_t *look = looks[strchr(letters, 'o') ? 2 : strpbrk(letters, "bg") ? 1 : 0];
	struct palette palette = palette_standard(letters);

	for (unsigned i = 0; i < palette.count; i++)
		palette.inks[i].real = look[strchr(order, palette.inks[i].letter) - order];
	return palette;
}

static bool parse_arguments(int argc, char **argv, struct run *run)
{
	for (int flag; (flag = getopt(argc, argv, "j:f:s:i:rc:H:o:g:n:")) != -1;) {
		if (flag == 'j')
			run->json_path = optarg;
		else if (flag == 'f')
			run->file_path = optarg;
		else if (flag == 'i' || flag == 'r')
			run->job.palette = palette_of_glass(flag == 'i' ? optarg : "r");
		else if (flag == 'g')
			run->glass_path = optarg;
		else if (flag == 'c')
			run->canvas_path = optarg;
		else if (flag == 'H')
			run->hints_path = optarg;
		else if (flag == 'o')
			run->frame_path = optarg;
		else if (flag == 'n')
			run->count = atoi(optarg);
		else if (flag != 's' ||
			 sscanf(optarg, "%dx%d", &run->job.width, &run->job.height) != 2)
			return false;
	}
	return argc > 1 && run->job.width > 0 && run->job.height > 0;
}

static int read_request(const struct run *run, char **words, cJSON **ret, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer text = {0};
	int r = 0;

	if (!run->json_path)
		r = buffer_printf(&text, "{}");
	else if (strcmp(run->json_path, "-") == 0)
		r = io_read_all(STDIN_FILENO, SIZE_MAX / 2, &text);
	else
		r = io_read_file(run->json_path, SIZE_MAX / 2, &text);
	if (r < 0)
		return error_set(error, r, "cannot read the request: %s", strerror(-r));
	r = json_parse(text.data, text.length, ret, error);
	if (r < 0)
		return r;

	for (; *words; words++) {
		char *equals = strchr(*words, '=');
		if (!equals)
			return error_set(error, -EINVAL, "%s is not KEY=VALUE", *words);
		*equals = '\0';
		cJSON_AddStringToObject(*ret, *words, equals + 1);
	}
	return 0;
}

static int read_job(cJSON *request, struct render_job *job, const cJSON **ret, struct error *error)
{
	for (const cJSON *member = request->child; member && member->string;
	     member = member->next) {
		int index = names_find(NAMES(content_names), member->string);
		if (index >= 0) {
			job->content = (enum content)index;
			*ret = member;
		} else if (!name_equal(member->string, "cmd")) {
			index = names_lookup(option_names, member->string, "an option", error);
			if (index >= 0)
				index = options_set(&job->options, &option_specs[index], member,
						    error);
			if (index < 0)
				return index;
		}
	}
	if (!*ret) {
		cJSON *image = cJSON_AddObjectToObject(request, "image");
		cJSON_AddTrueToObject(image, "fd");
		*ret = image;
	}
	return 0;
}

static bool write_png(const char *path, const struct canvas *canvas, uint32_t format,
		      const void *data)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = (uint32_t)canvas->width,
		.height = (uint32_t)canvas->height,
		.format = format,
		.flags = PNG_IMAGE_FLAG_FAST,
	};

	return png_image_write_to_file(&image, path, 0, data, 0, NULL);
}

static bool write_canvas(const char *path, const struct canvas *canvas)
{
	CLEANUP(free) uint8_t *bytes = calloc(canvas_pixels(canvas), 4);

	for (size_t i = 0; bytes && i < canvas_pixels(canvas); i++) {
		uint32_t pixel = canvas->pixels[i];
		uint32_t alpha = pixel >> 24;

		for (size_t c = 0; c < 3 && alpha > 0; c++)
			bytes[4 * i + c] =
				(uint8_t)(((pixel >> (16 - 8 * c) & 255) * 255 + alpha / 2) /
					  alpha);
		bytes[4 * i + 3] = (uint8_t)alpha;
	}
	return bytes && write_png(path, canvas, PNG_FORMAT_RGBA, bytes);
}

static bool write_frame(const char *path, const struct frame *frame, const struct palette *palette)
{
	CLEANUP(buffer_clear) struct buffer png = {0};
	CLEANUP(close) int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);

	return frame_to_png(frame, palette, &png) >= 0 &&
	       io_write_all(fd, png.data, png.length) >= 0;
}

static bool write_glass(const char *path, const struct frame *frame, struct palette palette)
{
	for (unsigned i = 0; i < palette.count; i++)
		palette.inks[i].pure = palette.inks[i].real;
	return write_frame(path, frame, &palette);
}

static int render_once(const struct run *run, const cJSON *value, int fd, bool write,
		       struct error *error)
{
	CLEANUP(canvas_free) struct canvas *canvas = NULL;
	CLEANUP(frame_free) struct frame *frame = NULL;
	struct warnings warnings = {0};

	int r = render_content(&run->job, value, fd, &canvas, &warnings, error);
	if (r >= 0)
		r = render_frame(&run->job, canvas, &frame, &warnings, error);
	if (r < 0)
		return r;
	if (!write)
		return 0;

	for (unsigned i = 0; i < warnings.count; i++)
		fprintf(stderr, "warning: %s\n", warnings.messages[i]);
	if ((run->canvas_path && !write_canvas(run->canvas_path, canvas)) ||
	    (run->hints_path &&
	     !write_png(run->hints_path, canvas, PNG_FORMAT_GRAY, canvas->hints)) ||
	    (run->glass_path && !write_glass(run->glass_path, frame, run->job.palette)) ||
	    (run->frame_path && !write_frame(run->frame_path, frame, &run->job.palette)))
		return error_set(error, -ENOSPC, "cannot write the result: %m");
	return 0;
}

static int render_all(struct run *run, char **words, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *request = NULL;
	CLEANUP(close) int fd = run->file_path ? open(run->file_path, O_RDONLY | O_CLOEXEC) : -1;
	const cJSON *value = NULL;

	if (run->file_path && fd < 0)
		return error_set(error, -ENOENT, "cannot open %s: %m", run->file_path);
	int r = read_request(run, words, &request, error);
	if (r >= 0)
		r = read_job(request, &run->job, &value, error);
	if (!run->job.options.red)
		run->job.palette.count = INK_BLACK + 1;
	for (int i = 1; i <= run->count && r >= 0; i++)
		r = render_once(run, value, fd, i == run->count, error);
	return r;
}

int main(int argc, char **argv)
{
	struct run run = {
		.job.width = 200,
		.job.height = 200,
		.job.palette = palette_of_glass(""),
		.job.options = options_default(),
		.count = 1,
	};
	struct error error = {0};

	if (!parse_arguments(argc, argv, &run)) {
		fputs(usage, stderr);
		return 2;
	}
	int r = render_all(&run, argv + optind, &error);
	if (r < 0)
		fprintf(stderr, "%s: %s\n", error_code_name(r), error.message);
	return r < 0;
}
