#include "store/wire.h"

#include <string.h>
#include <zlib.h>

#include "base/text.h"

#define WORD_SIZE ((size_t)4)
#define HEADER_SIZE (WIRE_MAGIC_SIZE + 2 * WORD_SIZE)

void wire_fail(struct wire *wire, int error)
{
	if (wire->error == 0)
		wire->error = error;
}

void wire_bytes(struct wire *wire, void *bytes, size_t length)
{
	if (!wire->data) {
		wire_fail(wire, buffer_append(wire->out, bytes, length));
		return;
	}
	size_t count = MIN(length, wire->left);
	memcpy(bytes, wire->data, count);
	memset((char *)bytes + count, 0, length - count);
	wire->data += count;
	wire->left -= count;
}

static void put(void *out, uint64_t value, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((uint8_t *)out)[i] = (uint8_t)(value >> 8 * i);
}

static uint64_t get(const uint8_t *bytes, size_t size)
{
	uint64_t value = 0;

	for (size_t i = 0; i < size; i++)
		value |= (uint64_t)bytes[i] << 8 * i;
	return value;
}

static uint64_t number(struct wire *wire, uint64_t value, size_t size)
{
	uint8_t bytes[8];

	put(bytes, value, size);
	wire_bytes(wire, bytes, size);
	return get(bytes, size);
}

/* Whether to keep a value. Writing never changes one. */
static bool keep(struct wire *wire, bool valid)
{
	if (!wire->out && !valid)
		wire_fail(wire, -EBADMSG);
	return !wire->out && valid;
}

void wire_u64(struct wire *wire, uint64_t *value, uint64_t max)
{
	uint64_t read = number(wire, *value, 8);

	if (keep(wire, read <= max))
		*value = read;
}

void wire_i64(struct wire *wire, int64_t *value, int64_t max_magnitude)
{
	int64_t read = (int64_t)number(wire, (uint64_t)*value, 8);

	if (keep(wire, read >= -max_magnitude && read <= max_magnitude))
		*value = read;
}

void wire_unsigned(struct wire *wire, unsigned *value, unsigned max)
{
	uint64_t read = number(wire, *value, WORD_SIZE);

	if (keep(wire, read <= max))
		*value = (unsigned)read;
}

void wire_int(struct wire *wire, int *value, int low, int high)
{
	int32_t read = (int32_t)number(wire, (uint32_t)*value, WORD_SIZE);

	if (keep(wire, read >= low && read <= high))
		*value = read;
}

void wire_small(struct wire *wire, unsigned *value, unsigned max)
{
	uint64_t read = number(wire, *value, 1);

	if (keep(wire, read <= max))
		*value = (unsigned)read;
}

void wire_varying(struct wire *wire, unsigned *value)
{
	unsigned read = 0;
	bool more = true;

	for (unsigned shift = 0; more && shift < 28; shift += 7) {
		unsigned rest = *value >> shift;
		unsigned byte = (unsigned)number(wire, (rest & 0x7F) | (rest > 0x7F ? 0x80 : 0), 1);
		read |= (byte & 0x7F) << shift;
		more = byte > 0x7F;
	}
	if (keep(wire, !more))
		*value = read;
}

void wire_bool(struct wire *wire, bool *value)
{
	uint64_t read = number(wire, *value, 1);

	if (keep(wire, read <= 1))
		*value = read;
}

void wire_amount(struct wire *wire, double *value)
{
	union {
		double amount;
		uint64_t bits;
	} read = {*value};

	read.bits = number(wire, read.bits, 8);
	if (keep(wire, read.amount >= 0 && read.amount <= 1e18))
		*value = read.amount;
}

void wire_string(struct wire *wire, char *text, size_t size)
{
	char read[UINT8_MAX + 1] = "";
	size_t length = (size_t)number(wire, strlen(text), 1);

	wire_bytes(wire, wire->out ? text : read, length);
	if (!keep(wire, length < size))
		return;
	/* A name that was cut in the middle of a character is no reason to lose the state. */
	if (text_is_utf8(read, length))
		memcpy(text, read, length + 1);
	else
		text_copy_line(text, size, read);
}

struct wire wire_begin(struct buffer *out, const char magic[WIRE_MAGIC_SIZE], unsigned format)
{
	struct wire wire = {.out = out, .format = format};

	wire_fail(&wire, buffer_append(out, magic, WIRE_MAGIC_SIZE));
	wire_begin_record(&wire, format);
	return wire;
}

size_t wire_begin_record(struct wire *wire, unsigned tag)
{
	number(wire, tag, WORD_SIZE);
	number(wire, 0, WORD_SIZE);
	return wire->out->length;
}

void wire_end_record(struct wire *wire, size_t start)
{
	if (wire->error == 0)
		put(wire->out->data + start - WORD_SIZE, wire->out->length - start, WORD_SIZE);
}

static uint32_t checksum(const void *data, size_t length)
{
	return (uint32_t)crc32_z(0, data, length);
}

int wire_end(struct wire *wire, uint32_t *ret_checksum)
{
	wire_end_record(wire, HEADER_SIZE);
	*ret_checksum = checksum(wire->out->data, wire->out->length);
	number(wire, *ret_checksum, WORD_SIZE);
	return wire->error;
}

int wire_open(const void *data, size_t length, const char magic[WIRE_MAGIC_SIZE], struct wire *ret,
	      size_t *ret_length, uint32_t *ret_checksum, struct error *error)
{
	const uint8_t *bytes = data;

	if (length < HEADER_SIZE + WORD_SIZE)
		return error_set(error, -EBADMSG, "it is cut short");
	if (memcmp(bytes, magic, WIRE_MAGIC_SIZE) != 0)
		return error_set(error, -EBADMSG, "it is not a state file");

	uint64_t format = get(bytes + WIRE_MAGIC_SIZE, WORD_SIZE);
	uint64_t body = get(bytes + WIRE_MAGIC_SIZE + WORD_SIZE, WORD_SIZE);
	size_t room = length - HEADER_SIZE - WORD_SIZE;
	if (body > room)
		return error_set(error, -EBADMSG, "its length is wrong");

	*ret = (struct wire){
		.data = bytes + HEADER_SIZE, .left = (size_t)body, .format = (unsigned)format};
	*ret_length = HEADER_SIZE + ret->left + WORD_SIZE;
	*ret_checksum = checksum(bytes, HEADER_SIZE + ret->left);
	if (*ret_checksum != get(ret->data + ret->left, WORD_SIZE))
		return error_set(error, -EBADMSG, "its checksum is wrong");
	return 0;
}

bool wire_next_record(struct wire *wire, unsigned *ret_tag, struct wire *ret_record)
{
	if (wire->error < 0 || wire->left == 0)
		return false;

	bool whole = wire->left >= 2 * WORD_SIZE;
	*ret_tag = (unsigned)number(wire, 0, WORD_SIZE);
	size_t length = (size_t)number(wire, 0, WORD_SIZE);
	if (!keep(wire, whole && length <= wire->left))
		return false;
	*ret_record = (struct wire){.data = wire->data, .left = length, .format = wire->format};
	wire->data += length;
	wire->left -= length;
	return true;
}
