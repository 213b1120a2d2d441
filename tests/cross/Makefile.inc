# Tests for another processor, where none of the test libraries is installed. They are the unit
# tests that need no such library, and tests that compare each kernel with the portable one.
EXTRA_PROGRAMS += tests/cross/test_engine tests/cross/test_store tests/cross/traced
EXTRA_LIBRARIES = tests/cross/libsupport.a tests/cross/libvectors.a
CLEANFILES += $(EXTRA_LIBRARIES)

# The build machine's headers declare the functions of those libraries. None of them is called.
cross_cppflags = -I$(srcdir)/tests/cross/include $(AM_CPPFLAGS) \
    -idirafter /usr/include -idirafter /usr/include/$(build_cpu)-$(build_os)

tests_cross_libsupport_a_CPPFLAGS = $(cross_cppflags)
tests_cross_libsupport_a_SOURCES = \
    tests/cross/include/check.h \
    tests/cross/runner.c \
    tests/cross/xxhash.c \
    tests/support/buffers.c \
    tests/support/kernels.c \
    tests/support/test.c \
    tests/support/vectors.c

tests_cross_libvectors_a_CPPFLAGS = $(cross_cppflags) -include $(srcdir)/tests/cross/only_vectors.h
tests_cross_libvectors_a_SOURCES = \
    tests/cross/only_vectors.h \
    tests/random/test_drbg.c \
    tests/sm3/test_hash.c \
    tests/sm3/test_kdf.c

tests_cross_test_engine_CPPFLAGS = $(cross_cppflags) -Dtest_is_emulated=all_is_emulated
tests_cross_test_engine_SOURCES = \
    tests/burst/test_bursts.c \
    tests/cross/fields.c \
    tests/cross/levels.c \
    tests/cross/sm4.c \
    tests/sm2/vectors.c \
    tests/sm3/test_kernels.c \
    tests/sm4/test_vectors.c \
    tests/sm9/vectors.c
tests_cross_test_engine_LDADD = \
    $(tests_cross_libvectors_a_OBJECTS) tests/cross/libsupport.a libengine.la -lpthread
tests_cross_test_engine_LDFLAGS = -all-static

tests_cross_test_store_CPPFLAGS = $(cross_cppflags)
tests_cross_test_store_SOURCES = tests/cross/store.c
tests_cross_test_store_LDADD = tests/cross/libsupport.a libcard.la libengine.la
tests_cross_test_store_LDFLAGS = -all-static

tests_cross_traced_CPPFLAGS = $(AM_CPPFLAGS)
tests_cross_traced_LDADD = libengine.la
tests_cross_traced_LDFLAGS = -all-static
