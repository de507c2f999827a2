/* The bytes of a state file: an envelope with a checksum, around tagged records of little-endian
 * fields. Each wire_*() field call writes or reads, by the wire's direction, so one function
 * describes a record for both. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

#define WIRE_MAGIC_SIZE 8

/* Wide enough for any real value, and narrow enough that sums of them cannot overflow. */
#define WIRE_TIME_MAX_US (UINT64_C(1) << 60)
#define WIRE_OFFSET_MAX_S (2 * 86400)
#define WIRE_POSITION_MAX (1 << 29)

struct wire {
	struct buffer *out;  /* NULL when reading */
	const uint8_t *data; /* NULL when writing */
	size_t left;
	unsigned format; /* of the envelope */
	int error;	 /* the first: -ENOMEM, or -EBADMSG for a value out of its range */
};

/* Reading past the end of a record gives zeros: the default of a field that is added later. */
void wire_bytes(struct wire *wire, void *bytes, size_t length);
void wire_u64(struct wire *wire, uint64_t *value, uint64_t max);
void wire_i64(struct wire *wire, int64_t *value, int64_t max_magnitude);
void wire_unsigned(struct wire *wire, unsigned *value, unsigned max); /* four bytes */
void wire_int(struct wire *wire, int *value, int low, int high);      /* likewise */
void wire_small(struct wire *wire, unsigned *value, unsigned max);    /* one byte */
void wire_varying(struct wire *wire, unsigned *value); /* seven bits a byte, up to 28 */
void wire_bool(struct wire *wire, bool *value);
void wire_amount(struct wire *wire, double *value); /* finite and not negative */
void wire_string(struct wire *wire, char *text, size_t size);
void wire_fail(struct wire *wire, int error);

/* Writing. wire_begin_record() returns what wire_end_record() takes. wire_end() returns the wire's
 * error, and the checksum that names these contents. */
struct wire wire_begin(struct buffer *out, const char magic[WIRE_MAGIC_SIZE], unsigned format);
size_t wire_begin_record(struct wire *wire, unsigned tag);
void wire_end_record(struct wire *wire, size_t start);
int wire_end(struct wire *wire, uint32_t *ret_checksum);

/* Reading: opens the envelope at the start of `data`, and gives its length. -EBADMSG for damage. */
int wire_open(const void *data, size_t length, const char magic[WIRE_MAGIC_SIZE], struct wire *ret,
	      size_t *ret_length, uint32_t *ret_checksum, struct error *error);
/* False at the end, or after an error. */
bool wire_next_record(struct wire *wire, unsigned *ret_tag, struct wire *ret_record);
