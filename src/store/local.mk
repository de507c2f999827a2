noinst_LIBRARIES += libstore.a
libstore_a_SOURCES = \
	src/store/format.c src/store/format.h \
	src/store/state.c src/store/state.h \
	src/store/store.c src/store/store.h \
	src/store/wire.c src/store/wire.h
