EXTRA_DIST += tests/provider/fuzz_calls.corpus tests/provider/library.h

if PROVIDER
unit_tests += tests/provider/test_provider
constant_time_tests += tests/provider/ct_provider
fuzz_targets += tests/provider/fuzz_calls
python_tests += tests/provider/test_programs.py
if SHARED
if TESTSUITE
check_LTLIBRARIES = tests/provider/spy/smx.la
endif
endif
endif

tests_provider_test_provider_SOURCES = \
    tests/provider/later_modes.c \
    tests/provider/sides.c \
    tests/provider/sides.h \
    tests/provider/sm2.c \
    tests/provider/symmetric.c
tests_provider_test_provider_LDADD = libprovider.la $(LDADD)
tests_provider_ct_provider_LDADD = libprovider.la $(LDADD)
tests_provider_fuzz_calls_LDADD = libprovider.la $(LDADD)

tests_provider_spy_smx_la_SOURCES = tests/provider/spy/spy.c
tests_provider_spy_smx_la_LDFLAGS = $(AM_LDFLAGS) $(provider_module_flags) -rpath /nowhere
tests_provider_spy_smx_la_LIBADD = -ldl
