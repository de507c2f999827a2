/* The simulator as a bus: its descriptor, its clock and its files. */
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/timerfd.h>

#include "base/clock.h"
#include "base/io.h"
#include "picture/frame_png.h"
#include "sim/sim.h"
#include "support/unit.h"

#define PATIENCE_MS 120000

struct rig {
	char folder[32];
	struct profile profile;
	struct config config;
	struct bus *bus;
	struct error error;
	char log[600];
};

static void keep_message(void *userdata, const char *message)
{
	struct rig *rig = userdata;

	snprintf(rig->log, sizeof(rig->log), "%s", message);
}

static int set_up(void **state)
{
	struct rig *rig = *state = calloc(1, sizeof(*rig));

	snprintf(rig->folder, sizeof(rig->folder), "/tmp/epaperd-sim-XXXXXX");
	assert_non_null(mkdtemp(rig->folder));
	rig->profile = (struct profile){
		.controller_name = "SSD1680",
		.palette = palette_standard(""),
		.width = 8,
		.height = 2,
		.glass = {.ram_width = 8, .ram_height = 2, .otp_waveform = true},
		.waveforms[WAVEFORM_FULL] = {.present = true, .typical_us = 30 * USEC_PER_MSEC},
		.max_speed_hz = 4000000,
		.readable = true,
	};
	config_init(&rig->config);
	rig->config.bus.power.kind = PIN_OFFSET;
	rig->config.sim.speed = 0;
	snprintf(rig->config.sim.png, CONFIG_PATH_SIZE, "%s/glass.png", rig->folder);
	snprintf(rig->config.sim.trace, CONFIG_PATH_SIZE, "%s/trace", rig->folder);
	return 0;
}

static void remove_folder(struct rig *rig)
{
	unlink(rig->config.sim.png);
	unlink(rig->config.sim.trace);
	rmdir(rig->folder);
}

static int tear_down(void **state)
{
	struct rig *rig = *state;

	bus_free(rig->bus);
	remove_folder(rig);
	free(rig);
	return 0;
}

static int open_sim(struct rig *rig)
{
	bus_free(TAKE_PTR(rig->bus));
	return sim_open(&rig->profile, &rig->config, (struct sim_logger){keep_message, rig},
			&rig->bus, &rig->error);
}

static bool is_readable(const struct rig *rig, int timeout_ms)
{
	return poll(&(struct pollfd){rig->bus->event_fd, POLLIN, 0}, 1, timeout_ms) == 1;
}

/* As a driver does it: only when the descriptor says so. Returns whether BUSY had risen. */
static bool wait_idle(struct rig *rig)
{
	struct bus_busy busy = {.busy = true};
	bool rose = false;

	while (busy.busy) {
		assert_true(is_readable(rig, PATIENCE_MS));
		assert_int_equal(rig->bus->ops->poll_busy(rig->bus, &busy, NULL), 0);
		rose |= busy.rose;
	}
	return rose;
}

static void send(struct rig *rig, uint8_t command, const char *data)
{
	assert_int_equal(bus_write(rig->bus, command, (const uint8_t *)data, strlen(data), NULL),
			 0);
}

static void wake(struct rig *rig)
{
	assert_int_equal(open_sim(rig), 0);
	rig->bus->ops->set_line(rig->bus, BUS_POWER, true, NULL);
	rig->bus->ops->set_line(rig->bus, BUS_RESET, true, NULL);
	wait_idle(rig);
}

static void start_refresh(struct rig *rig)
{
	send(rig, 0x24, "\x7f\xfe");
	send(rig, 0x22, "\xf7");
	send(rig, 0x20, "");
}

static void check_png_is_the_glass(struct rig *rig, unsigned first_pixel)
{
	const struct palette palette = palette_standard("r");
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(frame_free) struct frame *frame = NULL;

	assert_int_equal(io_read_file(rig->config.sim.png, 1 << 20, &file), 0);
	assert_int_equal(frame_from_png(file.data, file.length, &palette, &frame), 0);
	assert_true(frame_equal(frame, sim_glass(rig->bus)));
	assert_int_equal(frame->inks[0], first_pixel);
}

static void test_busy_wakes_the_host_and_then_nothing_does(void **state)
{
	struct rig *rig = *state;
	struct itimerspec timer;

	for (int speed = 0; speed < 2; speed++) {
		rig->config.sim.speed = speed;
		wake(rig);
		start_refresh(rig);
		check_png_is_the_glass(rig, INK_BLACK);
		assert_true(wait_idle(rig));
		assert_false(is_readable(rig, 0));
		assert_string_equal(rig->log, "");
	}
	/* Only in real time is the descriptor a timer, which could still go off later. */
	assert_int_equal(timerfd_gettime(rig->bus->event_fd, &timer), 0);
	assert_true(timer.it_value.tv_sec == 0 && timer.it_value.tv_nsec == 0);
}

/* Lower bounds only, which no load can break. */
static void test_real_time_counts_the_wire_and_the_refresh(void **state)
{
	struct rig *rig = *state;
	uint64_t start_us;

	rig->config.sim.speed = 1;
	rig->config.bus.speed_hz = 4000;
	wake(rig);
	start_us = clock_now_us(CLOCK_MONOTONIC);
	start_refresh(rig);
	assert_true(clock_now_us(CLOCK_MONOTONIC) - start_us >= 12 * USEC_PER_MSEC);
	wait_idle(rig);
	assert_true(clock_now_us(CLOCK_MONOTONIC) - start_us >= 42 * USEC_PER_MSEC);
}

static void test_a_host_that_does_not_wait_is_caught_even_at_speed_0(void **state)
{
	struct rig *rig = *state;
	struct sim_report report;

	wake(rig);
	start_refresh(rig);
	send(rig, 0x11, "\x03");
	assert_contains(rig->log, "breach of the datasheet: command 0x11 while busy");
	sim_get_report(rig->bus, &report);
	assert_int_equal(report.breaches, 1);
	assert_true(report.high_voltage);
}

static void test_the_configs_speed_is_checked(void **state)
{
	struct rig *rig = *state;

	rig->config.bus.speed_hz = 8000000;
	wake(rig);
	send(rig, 0x11, "\x03");
	assert_contains(rig->log, "a write at 8 MHz");
}

static void test_the_trace(void **state)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	struct rig *rig = *state;
	uint8_t bytes[2];

	rig->config.bus.readback = true;
	wake(rig);
	start_refresh(rig);
	wait_idle(rig);
	assert_int_equal(rig->bus->ops->read(rig->bus, 0x1b, bytes, 2, NULL), 0);
	send(rig, 0x10, "\x01");
	assert_int_equal(io_read_file(rig->config.sim.trace, 1 << 20, &file), 0);
	assert_string_equal(file.data,
			    "power 1\nreset 1\nwait\ncmd 24 7ffe\ncmd 22 f7\ncmd 20\nwait\n"
			    "cmd 1b\nread 1700\ncmd 10 01\n");
}

static void test_pieces_are_one_command_for_the_chips_selected(void **state)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	struct rig *rig = *state;

	snprintf(rig->profile.controller_name, PROFILE_NAME_SIZE, "JD79686");
	rig->profile.glass.chips = 2;
	rig->profile.width = 16;
	wake(rig);
	rig->bus->ops->select(rig->bus, BUS_CHIP_2);
	for (unsigned place = PIECE_FIRST; place <= PIECE_LAST; place++)
		assert_int_equal(rig->bus->ops->write_piece(rig->bus, 0x13,
							    &(uint8_t){(uint8_t)place}, 1, place,
							    NULL),
				 0);
	rig->bus->ops->select(rig->bus, BUS_CHIP_1 | BUS_CHIP_2);
	send(rig, 0x04, "");
	assert_int_equal(io_read_file(rig->config.sim.trace, 1 << 20, &file), 0);
	assert_string_equal(file.data,
			    "power 1\nreset 1\nwait\ncs s\ncmd 13 0102\ncs both\ncmd 04\n");
	assert_string_equal(rig->log, "");
}

static void test_the_glass_outlives_the_process(void **state)
{
	CLEANUP(frame_free) struct frame *black = frame_new(8, 2);
	struct rig *rig = *state;

	memset(black->inks, INK_BLACK, frame_pixels(black));
	assert_int_equal(open_sim(rig), 0);
	check_png_is_the_glass(rig, INK_WHITE);
	sim_seed_glass(rig->bus, black);
	check_png_is_the_glass(rig, INK_BLACK);

	wake(rig);
	assert_true(frame_equal(sim_glass(rig->bus), black));
	start_refresh(rig);
	assert_int_equal(open_sim(rig), 0);
	sim_seed_glass(rig->bus, black); /* the file knows better */
	assert_int_equal(sim_glass(rig->bus)->inks[1], INK_WHITE);

	rig->profile.height = 1;
	assert_int_equal(open_sim(rig), 0);
	check_png_is_the_glass(rig, INK_WHITE);
}

static void test_files_that_cannot_be_written(void **state)
{
	struct rig *rig = *state;

	wake(rig);
	remove_folder(rig);
	start_refresh(rig);
	assert_contains(rig->log, "sim.png: cannot write");
	assert_int_equal(sim_glass(rig->bus)->inks[0], INK_BLACK);

	assert_int_equal(open_sim(rig), -EINVAL);
	assert_contains(rig->error.message, "sim.png: cannot write");
	rig->config.sim.png[0] = '\0';
	assert_int_equal(open_sim(rig), -EINVAL);
	assert_contains(rig->error.message, "sim.trace: cannot write");
}

static void test_only_a_regular_file_is_replaced(void **state)
{
	struct rig *rig = *state;

	assert_int_equal(mkfifo(rig->config.sim.png, 0600), 0);
	assert_int_equal(open_sim(rig), -EINVAL);
	assert_contains(rig->error.message, "is not a regular file");
}

static void test_lifting_a_stuck_busy_is_an_edge(void **state)
{
	struct rig *rig = *state;
	struct bus_busy busy;

	wake(rig);
	sim_set_faults(rig->bus, &(struct sim_faults){.busy_stuck = true, .spi_error = true});
	assert_int_equal(bus_write(rig->bus, 0x12, NULL, 0, NULL), -EIO);
	rig->bus->ops->poll_busy(rig->bus, &busy, NULL);
	assert_true(busy.busy && busy.rose);
	assert_false(is_readable(rig, 0));
	sim_set_faults(rig->bus, &(struct sim_faults){0});
	assert_false(wait_idle(rig));
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_busy_wakes_the_host_and_then_nothing_does),
		TEST(test_real_time_counts_the_wire_and_the_refresh),
		TEST(test_a_host_that_does_not_wait_is_caught_even_at_speed_0),
		TEST(test_the_configs_speed_is_checked),
		TEST(test_the_trace),
		TEST(test_pieces_are_one_command_for_the_chips_selected),
		TEST(test_the_glass_outlives_the_process),
		TEST(test_files_that_cannot_be_written),
		TEST(test_only_a_regular_file_is_replaced),
		TEST(test_lifting_a_stuck_busy_is_an_edge),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
