#pragma once

#include "picture/canvas.h"

/* For a picture that is about to be laid over white. Art that is white throughout, on transparency,
 * becomes black. In any other, a white part gets an outline where it meets transparency, unless
 * the picture was made to size: there, white is how its script erases. */
void white_art_reveal(struct canvas *canvas);
