# One Makefile for the whole tree. Each folder lists its own files and unit tests in its local.mk.
# Programs and modules are built side by side at the top, where they find each other.

ACLOCAL_AMFLAGS = -I m4
AM_DISTCHECK_CONFIGURE_FLAGS =
ARFLAGS = cr

AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I$(srcdir)/src -I$(srcdir)/clients \
	-I$(srcdir)/tests $(CJSON_CFLAGS) $(PNG_CFLAGS) $(SYSTEMD_CFLAGS) $(ZLIB_CFLAGS)
AM_CFLAGS = -std=gnu11 -fPIC -fno-semantic-interposition -ffunction-sections -fdata-sections \
	-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	$(CHECK_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed -Wl,--gc-sections

# For a library that the worker loads on demand; see src/render/module.h.
MODULE_LINK_FLAGS = $(AM_LDFLAGS) -shared

bin_PROGRAMS =
pkglibexec_PROGRAMS =
noinst_LIBRARIES =
check_PROGRAMS =
EXTRA_PROGRAMS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE README.md docs scripts setup.cfg .clang-format .clang-tidy
dist_man_MANS =
ALL_LOCAL =
CLEAN_LOCAL =

# cmocka programs, and libFuzzer programs; see tests/local.mk.
UNIT_TESTS =
FUZZERS =

include src/base/local.mk
include src/protocol/local.mk
include src/picture/local.mk
include src/config/local.mk
include src/quantise/local.mk
include src/render/local.mk
include src/render/image/local.mk
include src/render/draw/local.mk
include src/render/drawcustom/local.mk
include src/worker/local.mk
include src/scene/local.mk
include src/policy/local.mk
include src/store/local.mk
include src/bus/local.mk
include src/sim/local.mk
include src/panel/local.mk
include src/ipc/local.mk
include src/daemon/local.mk
include src/doctor/local.mk
include conf/local.mk
include clients/lib/local.mk
include clients/epctl/local.mk
include clients/http/local.mk
include clients/mqtt/local.mk
include clients/python/local.mk
include clients/examples/local.mk
include systemd/local.mk
include man/local.mk
include tests/standin/local.mk
include tests/local.mk

all-local: $(ALL_LOCAL)
clean-local: $(CLEAN_LOCAL)

# A folder in EXTRA_DIST brings along whatever was built in it.
dist-hook:
	find $(distdir) \( -name __pycache__ -o -name .deps -o -name .dirstamp -o -name '*.o' \
		-o -name '*.log' -o -name '*.trs' \) -prune -exec rm -rf {} +
	cd $(distdir) && rm -f $(check_PROGRAMS) $(EXTRA_PROGRAMS)
