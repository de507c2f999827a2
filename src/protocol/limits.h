/* The limits of the protocol. epaperd-protocol(7) lists them for users. */
#pragma once

#include <stddef.h>

#define PROTOCOL_VERSION 1

#define MEBIBYTE ((size_t)1024 * 1024)

#define LIMIT_REQUEST_BYTES (32 * MEBIBYTE)
/* All requests in the daemon's memory together. A small request is let in regardless, so that
 * uploads cannot lock out `status` or a line of text. */
#define LIMIT_BUFFERED_BYTES (48 * MEBIBYTE)
#define LIMIT_SMALL_REQUEST_BYTES ((size_t)64 * 1024)
#define LIMIT_JSON_VALUES 1000000
#define LIMIT_JSON_DEPTH 64
#define LIMIT_PIXELS 100000000
#define LIMIT_COMMANDS 100000
#define LIMIT_CONNECTIONS 256
#define LIMIT_LAYERS 32

/* The longest side of a panel, in pixels. */
#define LIMIT_PANEL_SIDE 2048
/* Sizes of buffers, with the NUL. */
#define LAYER_NAME_SIZE 64
#define FONT_NAME_SIZE 96
