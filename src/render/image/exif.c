#include "render/image/exif.h"

#include <stdbool.h>
#include <string.h>

#define TAG_ORIENTATION 0x0112
#define TYPE_LONG 4
#define ENTRY_SIZE 12

static uint32_t read_number(const uint8_t *at, int size, bool big_endian)
{
	uint32_t number = 0;

	for (int i = 0; i < size; i++)
		number = number << 8 | at[big_endian ? i : size - 1 - i];
	return number;
}

int exif_orientation(const uint8_t *data, size_t length)
{
	if (length >= 6 && memcmp(data, "Exif\0", 6) == 0) {
		data += 6;
		length -= 6;
	}
	if (length < 8 || (memcmp(data, "II*", 4) != 0 && memcmp(data, "MM\0*", 4) != 0))
		return 0;

	bool big_endian = data[0] == 'M';
	size_t at = read_number(data + 4, 4, big_endian);
	if (at > length - 2)
		return 0;
	uint32_t count = read_number(data + at, 2, big_endian);

	for (at += 2; count > 0 && length - at >= ENTRY_SIZE; count--, at += ENTRY_SIZE) {
		if (read_number(data + at, 2, big_endian) != TAG_ORIENTATION)
			continue;
		int size = read_number(data + at + 2, 2, big_endian) == TYPE_LONG ? 4 : 2;
		uint32_t value = read_number(data + at + 8, size, big_endian);
		return value <= 8 ? (int)value : 0;
	}
	return 0;
}
