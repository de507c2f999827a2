/* Tells photos from graphics, on pixels that were picked from the file and not averaged: scaling
 * smooths a photo's grain away, and blurs the plain ground between a screenshot's letters. */
#pragma once

#include "picture/canvas.h"

/* Lists the photos within `area` in canvas->photos: none, some parts, or the whole of it. Each of
 * the file's pixels covers about `zoom` of the canvas's, or less than one. 0 or -ENOMEM. */
int survey_photos(struct canvas *canvas, struct rect area, int zoom);
