/* The fonts of the process, loaded on first use and kept across jobs.
 *
 * Pango picks fonts, shapes and breaks lines at one reference size only: each further size would
 * cost it a search through fontconfig, and it spaces letters by their unhinted widths. Glyphs are
 * then placed and drawn through cairo, hinted for one bit, at the size that is wanted. */
#pragma once

#include <cairo.h>
#include <pango/pango.h>

#include "base/error.h"

#define FONTS_REFERENCE_SIZE 32

/* DejaVu is named because its hints are made for one bit. */
#define FONTS_SANS "DejaVu Sans,sans-serif"
#define FONTS_MONO "DejaVu Sans Mono,monospace"

DEFINE_CLEANUP(cairo_scaled_font_t *, cairo_scaled_font_destroy)
DEFINE_CLEANUP(PangoFontDescription *, pango_font_description_free)

/* 0, or -ENOENT with the package to install if the system has no font. */
int fonts_require(struct error *error);

/* The rest need fonts_require() to have succeeded. The context is not the caller's to free. */
PangoContext *fonts_context(void);

/* `name` is as Pango reads it, such as "DejaVu Serif Bold", or NULL. A size in it is ignored. */
PangoFontDescription *fonts_describe(const char *name, bool bold, bool mono);

/* Whether `name` asks for a family that is neither installed nor generic. */
bool fonts_lack_family(const char *name);

/* `font` as it is when the reference size stands for `size` pixels. NULL if that is too large. */
cairo_scaled_font_t *fonts_scale(PangoFont *font, double size);

/* A face for one bit a pixel. This one needs no fonts_require(). */
cairo_scaled_font_t *fonts_scale_face(cairo_font_face_t *face, const cairo_matrix_t *matrix,
				      bool hinted);
