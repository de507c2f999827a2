/* The ioctls of linux/gpio.h: version 1, which libgpiod 1 speaks, and version 2. */
#include <string.h>

#include "standin/kernel.h"

static const struct {
	uint32_t request, info;
	uint64_t v2;
} v1_flags[] = {
	{GPIOHANDLE_REQUEST_INPUT, 0, GPIO_V2_LINE_FLAG_INPUT},
	{GPIOHANDLE_REQUEST_OUTPUT, GPIOLINE_FLAG_IS_OUT, GPIO_V2_LINE_FLAG_OUTPUT},
	{GPIOHANDLE_REQUEST_ACTIVE_LOW, GPIOLINE_FLAG_ACTIVE_LOW, GPIO_V2_LINE_FLAG_ACTIVE_LOW},
	{GPIOHANDLE_REQUEST_OPEN_DRAIN, GPIOLINE_FLAG_OPEN_DRAIN, GPIO_V2_LINE_FLAG_OPEN_DRAIN},
	{GPIOHANDLE_REQUEST_OPEN_SOURCE, GPIOLINE_FLAG_OPEN_SOURCE, GPIO_V2_LINE_FLAG_OPEN_SOURCE},
	{GPIOHANDLE_REQUEST_BIAS_PULL_UP, GPIOLINE_FLAG_BIAS_PULL_UP,
	 GPIO_V2_LINE_FLAG_BIAS_PULL_UP},
	{GPIOHANDLE_REQUEST_BIAS_PULL_DOWN, GPIOLINE_FLAG_BIAS_PULL_DOWN,
	 GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN},
	{GPIOHANDLE_REQUEST_BIAS_DISABLE, GPIOLINE_FLAG_BIAS_DISABLE,
	 GPIO_V2_LINE_FLAG_BIAS_DISABLED},
};

static uint64_t from_v1_flags(uint32_t request)
{
	uint64_t flags = 0;

	for (size_t i = 0; i < ARRAY_SIZE(v1_flags); i++)
		flags |= request & v1_flags[i].request ? v1_flags[i].v2 : 0;
	return flags;
}

static void from_v1_config(uint32_t flags, const uint8_t *values, struct line_config *ret)
{
	for (size_t i = 0; i < GPIOHANDLES_MAX; i++)
		ret[i] = (struct line_config){from_v1_flags(flags), values[i]};
}

static int from_v2_config(const struct gpio_v2_line_config *config, struct line_config *ret)
{
	if (config->num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX)
		return -EINVAL;
	for (unsigned i = 0; i < GPIO_V2_LINES_MAX; i++) {
		ret[i] = (struct line_config){.flags = config->flags};
		/* The first attribute that covers a line counts. */
		for (unsigned j = config->num_attrs; j-- > 0;) {
			const struct gpio_v2_line_attribute *attribute = &config->attrs[j].attr;

			if (!(config->attrs[j].mask >> i & 1))
				continue;
			if (attribute->id == GPIO_V2_LINE_ATTR_ID_FLAGS)
				ret[i].flags = attribute->flags;
			else if (attribute->id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES)
				ret[i].value = attribute->values >> i & 1;
		}
	}
	return 0;
}

static int describe_chip(const struct gpiochip *chip, struct gpiochip_info *info)
{
	memcpy(info->name, chip->name, sizeof(info->name));
	memcpy(info->label, chip->label, sizeof(info->label));
	info->lines = chip->line_count;
	return 0;
}

static int describe_line_v1(const struct gpiochip *chip, struct gpioline_info *info)
{
	const struct line *line;

	if (info->line_offset >= chip->line_count)
		return -EINVAL;
	line = &chip->lines[info->line_offset];
	memcpy(info->name, line->name, sizeof(info->name));
	memcpy(info->consumer, line->consumer, sizeof(info->consumer));
	info->flags = line->held ? GPIOLINE_FLAG_KERNEL : 0;
	for (size_t i = 0; i < ARRAY_SIZE(v1_flags); i++)
		info->flags |= line->flags & v1_flags[i].v2 ? v1_flags[i].info : 0;
	return 0;
}

static int describe_line_v2(const struct gpiochip *chip, struct gpio_v2_line_info *info)
{
	const struct line *line;

	if (info->offset >= chip->line_count)
		return -EINVAL;
	line = &chip->lines[info->offset];
	memcpy(info->name, line->name, sizeof(info->name));
	memcpy(info->consumer, line->consumer, sizeof(info->consumer));
	info->flags = line->flags | (line->held ? GPIO_V2_LINE_FLAG_USED : 0);
	info->num_attrs = 0;
	return 0;
}

static int request_handle(const struct file *chip, const struct gpiohandle_request *request,
			  struct file *made)
{
	struct line_config configs[GPIOHANDLES_MAX];

	from_v1_config(request->flags, request->default_values, configs);
	return gpio_claim(made, chip, request->lineoffsets, request->lines, request->consumer_label,
			  configs);
}

static int request_event(const struct file *chip, const struct gpioevent_request *request,
			 struct file *made)
{
	struct line_config config = {from_v1_flags(request->handleflags) | GPIO_V2_LINE_FLAG_INPUT,
				     0};

	if (request->eventflags & GPIOEVENT_REQUEST_RISING_EDGE)
		config.flags |= GPIO_V2_LINE_FLAG_EDGE_RISING;
	if (request->eventflags & GPIOEVENT_REQUEST_FALLING_EDGE)
		config.flags |= GPIO_V2_LINE_FLAG_EDGE_FALLING;
	return gpio_claim(made, chip, &request->lineoffset, 1, request->consumer_label, &config);
}

static int request_lines(const struct file *chip, const struct gpio_v2_line_request *request,
			 struct file *made)
{
	struct line_config configs[GPIO_V2_LINES_MAX];
	int r = from_v2_config(&request->config, configs);

	return r < 0 ? r
		     : gpio_claim(made, chip, request->offsets, request->num_lines,
				  request->consumer, configs);
}

static int made_as(struct file *made, enum file_kind kind, int result)
{
	made->kind = result < 0 ? FILE_UNUSED : kind;
	return result;
}

static int chip_ioctl(const struct file *file, uint32_t number, void *argument, struct file *made)
{
	switch (number) {
	case GPIO_GET_CHIPINFO_IOCTL:
		return describe_chip(file->chip, argument);
	case GPIO_GET_LINEINFO_IOCTL:
		return describe_line_v1(file->chip, argument);
	case GPIO_V2_GET_LINEINFO_IOCTL:
		return describe_line_v2(file->chip, argument);
	case GPIO_GET_LINEHANDLE_IOCTL:
		return made_as(made, FILE_V1_HANDLE, request_handle(file, argument, made));
	case GPIO_GET_LINEEVENT_IOCTL:
		return made_as(made, FILE_V1_EVENT, request_event(file, argument, made));
	case GPIO_V2_GET_LINE_IOCTL:
		return made_as(made, FILE_V2_LINES, request_lines(file, argument, made));
	default:
		return -EINVAL;
	}
}

static int set_value(struct line *line, bool value)
{
	if (!(line->flags & GPIO_V2_LINE_FLAG_OUTPUT))
		return -EPERM;
	line->value = value;
	return 0;
}

static int v1_ioctl(struct kernel *kernel, struct file *file, uint32_t number, void *argument)
{
	const struct gpiohandle_config *config = argument;
	struct gpiohandle_data *data = argument;
	struct line_config configs[GPIOHANDLES_MAX];
	int r = 0;

	if (number == GPIOHANDLE_GET_LINE_VALUES_IOCTL) {
		for (unsigned i = 0; i < file->line_count; i++)
			data->values[i] = wires_read_line(kernel, file->lines[i]);
	} else if (number == GPIOHANDLE_SET_LINE_VALUES_IOCTL && file->kind == FILE_V1_HANDLE) {
		for (unsigned i = 0; r == 0 && i < file->line_count; i++)
			r = set_value(file->lines[i], data->values[i]);
	} else if (number == GPIOHANDLE_SET_CONFIG_IOCTL && file->kind == FILE_V1_HANDLE) {
		from_v1_config(config->flags, config->default_values, configs);
		r = gpio_configure(file, configs);
	} else {
		r = -EINVAL;
	}
	return r;
}

static int v2_ioctl(struct kernel *kernel, struct file *file, uint32_t number, void *argument)
{
	struct gpio_v2_line_values *values = argument;
	struct line_config configs[GPIO_V2_LINES_MAX];
	int r = 0;

	if (number == GPIO_V2_LINE_GET_VALUES_IOCTL && values->mask) {
		values->bits = 0;
		for (unsigned i = 0; i < file->line_count; i++)
			if (values->mask >> i & 1 && wires_read_line(kernel, file->lines[i]))
				values->bits |= UINT64_C(1) << i;
	} else if (number == GPIO_V2_LINE_SET_VALUES_IOCTL && values->mask) {
		for (unsigned i = 0; r == 0 && i < file->line_count; i++)
			if (values->mask >> i & 1)
				r = set_value(file->lines[i], values->bits >> i & 1);
	} else if (number == GPIO_V2_LINE_SET_CONFIG_IOCTL) {
		r = from_v2_config(argument, configs) ?: gpio_configure(file, configs);
	} else {
		r = -EINVAL;
	}
	return r;
}

int gpio_ioctl(struct kernel *kernel, struct file *file, uint32_t number, void *argument,
	       struct file *made)
{
	if (file->kind == FILE_CHIP)
		return chip_ioctl(file, number, argument, made);
	if (file->kind == FILE_V2_LINES)
		return v2_ioctl(kernel, file, number, argument);
	return v1_ioctl(kernel, file, number, argument);
}
