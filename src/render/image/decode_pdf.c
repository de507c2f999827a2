/* The first page of a PDF, drawn at the size that is wanted. */
#include <poppler.h>
#include <string.h>

#include "base/text.h"
#include "render/image/decoder.h"
#include "render/image/vector.h"

#define LIMIT_PDF_BYTES (64 * MEBIBYTE)
/* A page's own size is that of a browser, at 96 pixels to the inch. */
#define PIXELS_PER_POINT (96.0 / 72)

DEFINE_CLEANUP(GBytes *, g_bytes_unref)
DEFINE_CLEANUP(GError *, g_error_free)
DEFINE_CLEANUP(gpointer, g_object_unref)

static int fail(struct sink *sink, const struct buffer *file, const GError *failure)
{
	const size_t tail = MIN(file->length, 1024);
	char why[200];

	if (g_error_matches(failure, POPPLER_ERROR, POPPLER_ERROR_ENCRYPTED))
		return error_set(sink->error, -EBADMSG,
				 "the PDF needs a password; save a copy without one");
	if (!memmem(file->data + file->length - tail, tail, "%%EOF", 5))
		return decoder_cut_off(sink, "PDF");
	text_copy_line(why, sizeof(why), failure ? failure->message : "it has no page");
	return decoder_broken(sink, "PDF", why);
}

int decode_pdf(const struct source *source, struct sink *sink)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(g_error_free) GError *failure = NULL;
	double width = 0;
	double height = 0;

	int r = source_read_all(source, "PDF", LIMIT_PDF_BYTES, &file, sink->error);
	if (r < 0)
		return r;

	CLEANUP(g_bytes_unref) GBytes *bytes = g_bytes_new_static(file.data, file.length);
	CLEANUP(g_object_unref)
	gpointer document = poppler_document_new_from_bytes(bytes, NULL, &failure);
	CLEANUP(g_object_unref)
	gpointer page = document ? poppler_document_get_page(document, 0) : NULL;
	if (!page)
		return fail(sink, &file, failure);

	poppler_page_get_size(page, &width, &height);
	r = sink_plan_drawing(sink, width * PIXELS_PER_POINT, height * PIXELS_PER_POINT);
	if (r < 0)
		return r;

	CLEANUP(cairo_destroy) cairo_t *cairo = vector_begin(sink, width, height);
	if (cairo_status(cairo) != CAIRO_STATUS_SUCCESS)
		return decoder_too_large(sink, "a PDF");
	poppler_page_render(page, cairo);
	/* The paper goes under the page, as some blend modes need. */
	cairo_set_operator(cairo, CAIRO_OPERATOR_DEST_OVER);
	cairo_set_source_rgb(cairo, 1, 1, 1);
	cairo_paint(cairo);

	const int pages = poppler_document_get_n_pages(document);
	if (pages > 1)
		warnings_add(sink->warnings, "the PDF has %d pages, of which the first is shown",
			     pages);
	return 0;
}
