# Each folder's fragment adds to these lists. A C program's source is its name with .c.
unit_tests =
python_tests =
constant_time_tests =
fuzz_targets =
# Kernels compiled again over the test version of the intrinsics, for CPUs that lack them.
emulated_kernels =

include tests/base/Makefile.inc
include tests/sm3/Makefile.inc
include tests/sm4/Makefile.inc
include tests/sm2/Makefile.inc
include tests/sm9/Makefile.inc
include tests/burst/Makefile.inc
include tests/codec/Makefile.inc
include tests/token/Makefile.inc
include tests/firmware/Makefile.inc
include tests/cli/Makefile.inc
include tests/provider/Makefile.inc
include tests/product/Makefile.inc
include tests/cross/Makefile.inc

EXTRA_DIST += tests/conftest.py $(python_tests)

TEST_EXTENSIONS = .py

if TESTSUITE
check_LIBRARIES += tests/libsupport.a
tests_libsupport_a_SOURCES = \
    tests/support/buffers.c \
    tests/support/buffers.h \
    tests/support/constant_time.c \
    tests/support/constant_time.h \
    tests/support/kernels.c \
    tests/support/kernels.h \
    tests/support/test.c \
    tests/support/test.h \
    tests/support/vectors.c \
    tests/support/vectors.h
AM_CPPFLAGS += $(TEST_CFLAGS)
LDADD = $(twins) tests/libsupport.a libengine.la $(TEST_LIBS)

if EMULATION
# Nothing refers to a twin, which registers itself, so they are joined into one object.
twins = tests/twins.o
CLEANFILES += tests/twins.o
tests/twins.o: tests/libtwins.a
	$(AM_V_GEN)$(LD) -r --whole-archive tests/libtwins.a -o $@
check_LIBRARIES += tests/libtwins.a
tests_libtwins_a_SOURCES = tests/support/emulation.h $(emulated_kernels)
tests_libtwins_a_CFLAGS = $(AM_CFLAGS) -Wno-psabi
endif

check_PROGRAMS += $(unit_tests)
EXTRA_PROGRAMS += $(constant_time_tests) $(fuzz_targets)
TESTS += $(python_tests) $(unit_tests)
PY_LOG_COMPILER = $(PYTHON) -B -m pytest -p no:cacheprovider -q -rs --tb=short
AM_TESTS_ENVIRONMENT = \
    export SMX_SOURCE_DIR='$(abs_srcdir)' SMX_BUILD_DIR='$(abs_builddir)' CC='$(CC)' \
        PCSCLITE_CSOCK_NAME='$(abs_builddir)/tests/no-pcscd';
else
check-local:
	@echo "The tests were not configured: see the summary that configure printed." >&2; exit 1
endif

# For scripts: `make -s print-fuzz_targets`.
print-%:
	@echo $($*)
