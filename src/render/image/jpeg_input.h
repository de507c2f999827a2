/* How libjpeg gets its bytes. */
#pragma once

#include <stdio.h>

#include <jpeglib.h>

#include "render/image/source.h"

struct jpeg_input {
	struct jpeg_source_mgr manager; /* first: libjpeg's pointer to it is one to the whole */
	struct reader reader;
	bool dc_only;
	uint64_t segment_end; /* with dc_only: where to look for scans to pass over */
};

void jpeg_input_attach(struct jpeg_input *input, const struct source *source,
		       j_decompress_ptr jpeg);

/* For a progressive file that is decoded at an eighth of its size, after its header. Such a picture
 * is just the blocks' means, their DC coefficients, yet libjpeg would decode and keep all 64 of
 * each block: 36 MB for 12 megapixels. This hides the other scans from it, and keeps one. */
void jpeg_input_dc_only(struct jpeg_input *input, j_decompress_ptr jpeg);
