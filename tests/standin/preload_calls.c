/* Hands the opening of a device, and its ioctls, to the program that plays the kernel. */
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "base/util.h"
#include "standin/preload.h"
#include "standin/protocol.h"

const char *standin_root(void)
{
	return getenv(STANDIN_VARIABLE);
}

static struct sockaddr_un kernel_address(void)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};

	snprintf(address.sun_path, sizeof(address.sun_path), "%s" STANDIN_SOCKET, standin_root());
	return address;
}

static bool is_device(int fd)
{
	struct sockaddr_un peer = {0}, kernel = kernel_address();
	socklen_t size = sizeof(peer);

	return getpeername(fd, (struct sockaddr *)&peer, &size) == 0 &&
	       peer.sun_family == AF_UNIX && strcmp(peer.sun_path, kernel.sun_path) == 0;
}

static uint64_t inode_of(int fd)
{
	struct stat status = {0};

	fstat(fd, &status);
	return status.st_ino;
}

static bool move_all(int fd, void *data, size_t size, bool sending)
{
	for (char *at = data; size > 0;) {
		ssize_t moved = sending ? send(fd, at, size, MSG_NOSIGNAL) : recv(fd, at, size, 0);

		if (moved < 0 && errno == EINTR)
			continue;
		if (moved <= 0)
			return false;
		at += moved;
		size -= (size_t)moved;
	}
	return true;
}

/* The reply's payload replaces the request's; `data` has room for either. With `ret_fd`, a call
 * that succeeds keeps its connection. Returns the result or a negative errno. */
static int call(int target, uint32_t number, void *data, size_t size, int *ret_fd)
{
	CLEANUP(close) int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct sockaddr_un address = kernel_address();
	struct standin_request request = {.number = number, .size = (uint32_t)size};
	struct standin_reply reply;

	if (fd < 0)
		return -errno;
	request.self = inode_of(fd);
	request.target = target < 0 ? 0 : inode_of(target);
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    !move_all(fd, &request, sizeof(request), true) || !move_all(fd, data, size, true) ||
	    !move_all(fd, &reply, sizeof(reply), false) || !move_all(fd, data, reply.size, false))
		return -ESHUTDOWN;
	if (ret_fd && reply.result >= 0)
		*ret_fd = TAKE_FD(fd);
	return reply.result;
}

static int with_errno(int result)
{
	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}

int standin_open_device(const char *name, int flags)
{
	char payload[GPIO_MAX_NAME_SIZE] = {0};
	int fd = -1, r;

	snprintf(payload, sizeof(payload), "%s", name);
	r = call(-1, STANDIN_OPEN, payload, sizeof(payload), &fd);
	if (r >= 0 && !(flags & O_CLOEXEC))
		fcntl(fd, F_SETFD, 0);
	return with_errno(r < 0 ? r : fd);
}

/* The kernel's interface carries pointers as 64-bit numbers. */
static void *to_pointer(uint64_t address)
{
	return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

static int call_with_transfers(int fd, uint32_t number, const struct spi_ioc_transfer *transfers)
{
	size_t used = _IOC_SIZE(number), count = used / sizeof(*transfers);
	CLEANUP(free) char *payload = NULL;
	uint64_t room = used + 1;
	int r;

	for (size_t i = 0; i < count; i++)
		room += transfers[i].len;
	if (room > STANDIN_PAYLOAD_MAX)
		return -EMSGSIZE;
	payload = malloc((size_t)room);
	if (!payload)
		return -ENOMEM;
	memcpy(payload, transfers, used);
	for (size_t i = 0; i < count; i++) {
		if (transfers[i].tx_buf) {
			memcpy(payload + used, to_pointer(transfers[i].tx_buf), transfers[i].len);
			used += transfers[i].len;
		}
	}

	r = call(fd, number, payload, used, NULL);
	used = 0;
	for (size_t i = 0; r >= 0 && i < count; i++) {
		if (transfers[i].rx_buf) {
			memcpy(to_pointer(transfers[i].rx_buf), payload + used, transfers[i].len);
			used += transfers[i].len;
		}
	}
	return r;
}

static int call_with_messages(int fd, const struct i2c_rdwr_ioctl_data *transfer)
{
	char payload[1024];
	size_t room = 0, used = 0;
	int r;

	for (size_t i = 0; i < transfer->nmsgs; i++) {
		const struct i2c_msg *message = &transfer->msgs[i];

		room += sizeof(*message) + message->len;
		if (room > sizeof(payload))
			return -EINVAL;
		memcpy(payload + used, message, sizeof(*message));
		used += sizeof(*message);
		if (!(message->flags & I2C_M_RD)) {
			memcpy(payload + used, message->buf, message->len);
			used += message->len;
		}
	}
	r = call(fd, I2C_RDWR, payload, used, NULL);
	used = 0;
	for (size_t i = 0; r >= 0 && i < transfer->nmsgs; i++) {
		if (transfer->msgs[i].flags & I2C_M_RD) {
			memcpy(transfer->msgs[i].buf, payload + used, transfer->msgs[i].len);
			used += transfer->msgs[i].len;
		}
	}
	return r;
}

static int device_ioctl(int fd, uint32_t number, void *argument)
{
	int *ret_fd = NULL;

	if (_IOC_TYPE(number) == SPI_IOC_MAGIC && _IOC_NR(number) == 0)
		return call_with_transfers(fd, number, argument);
	if (number == I2C_RDWR)
		return call_with_messages(fd, argument);
	if (number == GPIO_GET_LINEHANDLE_IOCTL)
		ret_fd = &((struct gpiohandle_request *)argument)->fd;
	else if (number == GPIO_GET_LINEEVENT_IOCTL)
		ret_fd = &((struct gpioevent_request *)argument)->fd;
	else if (number == GPIO_V2_GET_LINE_IOCTL)
		ret_fd = &((struct gpio_v2_line_request *)argument)->fd;
	return call(fd, number, argument, _IOC_SIZE(number), ret_fd);
}

static bool goes_to_kernel(int fd, uint32_t number)
{
	int saved = errno;
	bool goes = standin_root() &&
		    (_IOC_TYPE(number) == SPI_IOC_MAGIC || number == I2C_RDWR ||
		     _IOC_TYPE(number) == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL)) &&
		    is_device(fd);

	errno = saved;
	return goes;
}

#define DEFINE_IOCTL(symbol)                                                                       \
	int hook_##symbol(int fd, unsigned long number, ...) EXPORT(symbol);                       \
	int hook_##symbol(int fd, unsigned long number, ...)                                       \
	{                                                                                          \
		va_list arguments;                                                                 \
		void *argument;                                                                    \
                                                                                                   \
		va_start(arguments, number);                                                       \
		argument = va_arg(arguments, void *);                                              \
		va_end(arguments);                                                                 \
		if (goes_to_kernel(fd, (uint32_t)number))                                          \
			return with_errno(device_ioctl(fd, (uint32_t)number, argument));           \
		return NEXT(hook_##symbol, symbol)(fd, number, argument);                          \
	}

DEFINE_IOCTL(ioctl)
DEFINE_IOCTL(__ioctl_time64)
