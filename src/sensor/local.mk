noinst_LIBRARIES += libsensor.a
libsensor_a_SOURCES = \
	src/sensor/parse.c \
	src/sensor/probe.c src/sensor/probe.h \
	src/sensor/sensor.c src/sensor/sensor.h
