noinst_LIBRARIES += libbus.a
libbus_a_SOURCES = \
	src/bus/access.c src/bus/access.h \
	src/bus/bus.h \
	src/bus/gpio.h \
	src/bus/lines.c src/bus/lines.h \
	src/bus/pins.c src/bus/pins.h \
	src/bus/spi.c src/bus/spi.h \
	src/bus/spidev.c src/bus/spidev.h
if GPIOD_2
libbus_a_SOURCES += src/bus/gpio_v2.c
else
libbus_a_SOURCES += src/bus/gpio_v1.c
endif
libbus_a_CPPFLAGS = $(AM_CPPFLAGS) $(GPIOD_CFLAGS)
