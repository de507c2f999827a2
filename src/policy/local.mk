include src/timeline/local.mk
include src/sensor/local.mk

noinst_LIBRARIES += libpolicy.a
libpolicy_a_SOURCES = \
	src/policy/bucket.c src/policy/bucket.h \
	src/policy/ledger.c src/policy/ledger.h \
	src/policy/policy.c src/policy/policy.h \
	src/policy/quiet.c src/policy/quiet.h \
	src/policy/settings.c src/policy/settings.h \
	src/policy/temperature.h \
	src/policy/wear.c src/policy/wear.h

# The policy and all that feeds it.
POLICY_LIBS = libstore.a libsensor.a libpolicy.a libscene.a libtimeline.a -lpthread
