noinst_LIBRARIES += libtimeline.a
libtimeline_a_SOURCES = \
	src/timeline/clocks.c \
	src/timeline/moment.h \
	src/timeline/timeline.c src/timeline/timeline.h
