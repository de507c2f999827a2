# A stand-in for the kernel's spidev and GPIO devices; see docs/dev/simulator.md.

check_PROGRAMS += standin.so standin-kernel open-bus

# Without the sanitizers: it is loaded before their runtime.
standin_so_SOURCES = \
	tests/standin/preload.h \
	tests/standin/preload_calls.c \
	tests/standin/preload_paths.c \
	tests/standin/protocol.h
standin_so_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden -fno-sanitize=all
standin_so_LDFLAGS = $(AM_LDFLAGS) -shared
standin_so_LDADD = -ldl

standin_kernel_SOURCES = \
	tests/standin/control.c \
	tests/standin/gpio.c \
	tests/standin/gpio_abi.c \
	tests/standin/i2c.c \
	tests/standin/kernel.c tests/standin/kernel.h \
	tests/standin/spi.c \
	tests/standin/wires.c
standin_kernel_LDADD = libsim.a libpanel.a libconfig.a $(BASE_LIBS)

open_bus_SOURCES = tests/standin/open_bus.c
open_bus_LDADD = libbus.a libconfig.a $(GPIOD_LIBS) $(BASE_LIBS)
