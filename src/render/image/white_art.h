#pragma once

#include "picture/canvas.h"

/* For a picture that is about to be laid over white. Art that is white throughout, on transparency,
 * becomes black. In any other, a white part gets an outline where it meets transparency. */
void white_art_reveal(struct canvas *canvas);
