/* A profile may hold any commands, so the model must take any bytes. The first two pick the panel;
 * each step after them is an action and its argument. */
#include "sim/model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(model_free) struct model *model = NULL;
	uint8_t bytes[256];

	if (size < 2 || !chip_type_at(data[0] & 0x3f))
		return 0;
	model = model_new(
		&(struct panel_facts){
			.type = chip_type_at(data[0] & 0x3f),
			.chip_count = data[0] & 0x40 ? 2 : 1,
			.turned = data[0] & 0x80,
			.ram_width = 32,
			.ram_height = 9,
			.width = 21,
			.height = 7,
			.first_source = 5 * (data[1] & 7),
			.flip_x = data[1] & 8,
			.flip_y = data[1] & 16,
			.palette = palette_standard(data[1] & 32   ? "ry"
						    : data[1] & 64 ? "dl"
								   : ""),
			.otp_waveform = true,
			.readable = true,
		},
		(struct sim_logger){0});
	model_set_power(model, true);
	model_set_reset(model, true);
	for (size_t at = 2; at + 2 <= size; at += 2) {
		uint8_t argument = data[at + 1];
		size_t length = MIN(argument, size - at - 2);

		switch (data[at] % 6) {
		case 0:
			model_command(model, argument, 0);
			break;
		case 1:
			model_write(model, data + at + 2, length, 0);
			at += length;
			break;
		case 2:
			model_read(model, bytes, argument, 0);
			break;
		case 3:
			model_set_reset(model, argument & 1);
			break;
		case 4:
			model_select(model, argument & 3);
			break;
		default:
			model_advance(model, model_work_end_us(model));
		}
	}
	return 0;
}
