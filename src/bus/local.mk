EXTRA_DIST += src/bus/bus.h src/bus/gpio.h src/bus/pins.h src/bus/spidev.h
