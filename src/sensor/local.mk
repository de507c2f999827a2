noinst_LIBRARIES += libsensor.a
libsensor_a_SOURCES = \
	src/sensor/parse.c \
	src/sensor/probe.c src/sensor/probe.h \
	src/sensor/sensor.c src/sensor/sensor.h

UNIT_TESTS += tests/unit/test-sensor
tests_unit_test_sensor_SOURCES = tests/unit/test_sensor.c
tests_unit_test_sensor_LDADD = $(POLICY_LIBS) $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-sensor
tests_fuzz_fuzz_sensor_SOURCES = tests/fuzz/fuzz_sensor.c
tests_fuzz_fuzz_sensor_LDADD = $(POLICY_LIBS) $(BASE_LIBS)
tests_fuzz_fuzz_sensor_LDFLAGS = $(FUZZ_LINK_FLAGS)
