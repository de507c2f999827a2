/* Usage: standin-kernel FOLDER. The first line of standard input sets the machine up, and each
 * later one is an order; the answer to each is a line with the report. It ends with its input, and
 * leaves the last report in FOLDER/report.json. tests/support/standin.py writes those lines. */
#include "standin/kernel.h"

#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "base/io.h"
#include "standin/protocol.h"

static struct file *find_file(struct kernel *kernel, uint64_t id)
{
	for (size_t i = 0; i < FILES_MAX; i++)
		if (kernel->files[i].id == id)
			return &kernel->files[i];
	return NULL;
}

/* A device's file holds the name of what it leads to, so that two names can lead to one chip. */
static int open_device(struct kernel *kernel, const char *name, struct file *made)
{
	CLEANUP(buffer_clear) struct buffer target = {0};
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/dev/%s", kernel->root, name);
	if (io_read_file(path, GPIO_MAX_NAME_SIZE, &target) < 0 || !target.data)
		return -ENXIO;
	made->chip = gpio_find_chip(kernel, target.data);
	made->kind = made->chip ? FILE_CHIP : strcmp(target.data, "i2c") == 0 ? FILE_I2C : FILE_SPI;
	return 0;
}

static int carry_out(struct kernel *kernel, const struct standin_request *request, char *payload,
		     struct file *made, struct buffer *out)
{
	struct file *file = request->target ? find_file(kernel, request->target) : NULL;
	int r;

	if (request->number == STANDIN_OPEN)
		return open_device(kernel, payload, made);
	if (!file)
		return -EBADF;
	if (file->kind == FILE_SPI)
		return spi_ioctl(kernel, request->number, payload, out);
	if (file->kind == FILE_I2C)
		return i2c_ioctl(kernel, request->number, payload, request->size, out);
	r = gpio_ioctl(kernel, file, request->number, payload, made);
	if (r >= 0 && _IOC_DIR(request->number) & _IOC_READ)
		buffer_append(out, payload, request->size);
	return r;
}

static void serve(struct kernel *kernel, int listener)
{
	CLEANUP(close) int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
	CLEANUP(buffer_clear) struct buffer out = {0};
	CLEANUP(free) char *payload = NULL;
	struct file *slot = find_file(kernel, 0), made = {0};
	struct standin_request request;
	struct standin_reply reply;

	if (fd < 0 || io_read_exactly(fd, &request, sizeof(request)) < 0 ||
	    request.size > STANDIN_PAYLOAD_MAX)
		return;
	payload = calloc(1, request.size + 1);
	if (!payload || io_read_exactly(fd, payload, request.size) < 0)
		return;

	reply.result = slot ? carry_out(kernel, &request, payload, &made, &out) : -EMFILE;
	reply.size = (uint32_t)out.length;
	wires_settle(kernel);
	io_write_all(fd, &reply, sizeof(reply));
	io_write_all(fd, out.data, out.length);
	if (slot && made.kind != FILE_UNUSED) {
		*slot = made;
		slot->id = request.self;
		slot->fd = TAKE_FD(fd);
	}
}

static void close_file(struct kernel *kernel, struct file *file)
{
	gpio_release(kernel, file);
	close(file->fd);
	*file = (struct file){0};
	wires_settle(kernel);
}

/* NULL at the end of the input. */
static cJSON *read_order(void)
{
	CLEANUP(free) char *line = NULL;
	size_t size = 0;

	return getline(&line, &size, stdin) < 0 ? NULL : cJSON_Parse(line);
}

static void answer(struct kernel *kernel)
{
	wires_settle(kernel);
	control_report(kernel, stdout);
}

static void save_report(const struct kernel *kernel)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/report.json", kernel->root);
	file = fopen(path, "we");
	if (!file)
		return;
	control_report(kernel, file);
	fclose(file);
}

static void wait_for_work(struct kernel *kernel, struct pollfd *fds, nfds_t count)
{
	uint64_t deadline_us = device_deadline_us(&kernel->device);
	uint64_t now_us = clock_now_us(CLOCK_MONOTONIC);
	uint64_t wait_us = deadline_us > now_us ? deadline_us - now_us : 0;
	struct timespec timeout = {0};

	if (deadline_us != USEC_NEVER) {
		timeout.tv_sec = (time_t)(wait_us / USEC_PER_SEC);
		timeout.tv_nsec = (long)(wait_us % USEC_PER_SEC * 1000);
	}
	ppoll(fds, count, deadline_us == USEC_NEVER ? NULL : &timeout, NULL);
}

/* False once the input has ended. */
static bool run_once(struct kernel *kernel, int listener)
{
	/* The files come last, so that a close() is seen no later than a call that follows it. */
	struct pollfd fds[2 + FILES_MAX] = {{listener, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};

	for (size_t i = 0; i < FILES_MAX; i++)
		fds[2 + i].fd = kernel->files[i].id ? kernel->files[i].fd : -1;
	wait_for_work(kernel, fds, ARRAY_SIZE(fds));
	wires_settle(kernel);
	for (size_t i = 0; i < FILES_MAX; i++)
		if (fds[2 + i].revents)
			close_file(kernel, &kernel->files[i]);
	if (fds[0].revents)
		serve(kernel, listener);
	if (fds[1].revents) {
		CLEANUP(cJSON_Delete) cJSON *order = read_order();

		if (!order)
			return false;
		control_obey(kernel, order);
		answer(kernel);
	}
	return true;
}

/* Any user may connect, so that a test can run the programs as another. */
static int listen_in(const char *root, struct error *error)
{
	CLEANUP(close) int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct sockaddr_un address;
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s" STANDIN_SOCKET, root);
	if (fd < 0 || io_socket_address(path, &address) < 0 ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0 || chmod(path, 0666) < 0 ||
	    listen(fd, SOMAXCONN) < 0)
		return error_set(error, -EINVAL, "cannot listen on %s: %m", path);
	return TAKE_FD(fd);
}

int main(int argc, char **argv)
{
	static struct kernel kernel;
	CLEANUP(cJSON_Delete) cJSON *setup = argc == 2 ? read_order() : NULL;
	struct error error = {.message = "usage: standin-kernel FOLDER <ORDERS"};
	int listener = -1;

	signal(SIGPIPE, SIG_IGN);
	kernel.root = argv[1];
	if (setup && control_set_up(&kernel, setup, &error) == 0)
		listener = listen_in(kernel.root, &error);
	if (listener < 0) {
		fprintf(stderr, "standin-kernel: %s\n", error.message);
		return EXIT_FAILURE;
	}
	answer(&kernel);
	while (run_once(&kernel, listener))
		continue;
	save_report(&kernel);
	device_clear(&kernel.device);
	return EXIT_SUCCESS;
}
