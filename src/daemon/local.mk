bin_PROGRAMS += epaperd
epaperd_SOURCES = \
	src/daemon/commands.c src/daemon/commands.h \
	src/daemon/content.c src/daemon/content.h \
	src/daemon/daemon.h \
	src/daemon/device.c src/daemon/device.h \
	src/daemon/events.c src/daemon/events.h \
	src/daemon/fatal.c src/daemon/fatal.h \
	src/daemon/flags.c src/daemon/flags.h \
	src/daemon/jobs.c src/daemon/jobs.h \
	src/daemon/listing.c src/daemon/listing.h \
	src/daemon/log.c src/daemon/log.h \
	src/daemon/main.c \
	src/daemon/reload.c src/daemon/reload.h \
	src/daemon/report.c src/daemon/report.h \
	src/daemon/scheduler.c src/daemon/scheduler.h \
	src/daemon/sender.c src/daemon/sender.h \
	src/daemon/service.c src/daemon/service.h \
	src/daemon/settings.c src/daemon/settings.h \
	src/daemon/situation.c src/daemon/situation.h \
	src/daemon/status.c src/daemon/status.h \
	src/daemon/thermometer.c src/daemon/thermometer.h
epaperd_LDADD = libipc.a libworker.a $(POLICY_LIBS) libpanel.a libsim.a libbus.a libconfig.a \
	$(BASE_LIBS) $(GPIOD_LIBS) $(SYSTEMD_LIBS)
