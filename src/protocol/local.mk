noinst_LIBRARIES += libprotocol.a
libprotocol_a_SOURCES = \
	src/protocol/json.c src/protocol/json.h \
	src/protocol/json_scan.c src/protocol/json_scan.h \
	src/protocol/limits.h \
	src/protocol/options.c src/protocol/options.h \
	src/protocol/region.c src/protocol/region.h \
	src/protocol/warnings.c src/protocol/warnings.h
