/* Between the preloaded library and the program that plays the kernel.
 *
 * Each call is a new connection to $EPAPERD_STANDIN/socket, with one request and one reply. A call
 * that makes a descriptor, such as open() or a request for a line, keeps its connection as that
 * descriptor. So close(), fork(), poll() and the death of a process need no help, and edge events
 * are simply written to the socket. */
#pragma once

#include <stdint.h>

#define STANDIN_VARIABLE "EPAPERD_STANDIN"
#define STANDIN_SOCKET "/socket"
#define STANDIN_PAYLOAD_MAX (1U << 20)

/* In place of an ioctl's number. The payload is the device's name in /dev. */
#define STANDIN_OPEN 0

/* The payload of an ioctl is its argument. For SPI_IOC_MESSAGE, all the bytes to send follow the
 * transfers, and the reply holds all that were received. For I2C_RDWR, it is each struct i2c_msg
 * with the bytes that it writes behind it. */
struct standin_request {
	uint64_t self;	 /* the inode of this connection's socket, at the caller's end */
	uint64_t target; /* likewise, of the descriptor that the ioctl is on */
	uint32_t number;
	uint32_t size;
};

struct standin_reply {
	int32_t result; /* or a negative errno */
	uint32_t size;
};
