include tests/bignum/Makefile.inc
include tests/random/Makefile.inc

unit_tests += tests/sm2/test_sm2 tests/sm2/test_firmware
python_tests += tests/sm2/test_tables.py
constant_time_tests += tests/sm2/ct_sm2 tests/sm2/ct_firmware
fuzz_targets += tests/sm2/fuzz_points

if X86
emulated_kernels += tests/sm2/emulated_ifma.c tests/sm2/emulation_ifma.h tests/sm2/ifma_probe.h
endif

sm2_tests = \
    $(bignum_tests) \
    tests/sm2/batches.c \
    tests/sm2/encryption.c \
    tests/sm2/exchange.c \
    tests/sm2/fixtures.h \
    tests/sm2/kernels.c \
    tests/sm2/keys.c \
    tests/sm2/multiply.c \
    tests/sm2/reference.c \
    tests/sm2/reference.h \
    tests/sm2/residue.c \
    tests/sm2/signatures.c \
    tests/sm2/vectors.c
tests_sm2_test_sm2_SOURCES = $(sm2_tests) tests/sm2/ifma_field.c

# The same tests on what firmware runs. These objects take the place of the engine's own.
as_in_firmware = $(AM_CPPFLAGS) -DSMX_LIMB32 -DSMX_SMALL_TABLES -DSMX_NO_UNROLL
tests_sm2_test_firmware_SOURCES = $(sm2_tests) $(bignum_sources) $(sm2_sources)
tests_sm2_test_firmware_CPPFLAGS = $(as_in_firmware)
tests_sm2_ct_firmware_SOURCES = tests/sm2/ct_sm2.c $(bignum_sources) $(sm2_sources)
tests_sm2_ct_firmware_CPPFLAGS = $(as_in_firmware)
