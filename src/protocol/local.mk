noinst_LIBRARIES += libprotocol.a
libprotocol_a_SOURCES = \
	src/protocol/document.c src/protocol/document.h \
	src/protocol/icon_names.c src/protocol/icon_names.h \
	src/protocol/json.c src/protocol/json.h \
	src/protocol/json_scan.c src/protocol/json_scan.h \
	src/protocol/limits.h \
	src/protocol/options.c src/protocol/options.h \
	src/protocol/region.c src/protocol/region.h \
	src/protocol/warnings.c src/protocol/warnings.h

UNIT_TESTS += tests/unit/test-document
tests_unit_test_document_SOURCES = tests/unit/test_document.c
tests_unit_test_document_LDADD = $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-document
tests_fuzz_fuzz_document_SOURCES = tests/fuzz/fuzz_document.c
tests_fuzz_fuzz_document_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_fuzz_document_LDADD = $(BASE_LIBS)
