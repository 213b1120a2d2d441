include tests/bignum/Makefile.inc
include tests/random/Makefile.inc

unit_tests += tests/sm2/test_sm2
python_tests += tests/sm2/test_tables.py
constant_time_tests += tests/sm2/ct_sm2
fuzz_targets += tests/sm2/fuzz_points
EXTRA_DIST += tests/sm2/fuzz_points.corpus

if X86
emulated_kernels += tests/sm2/emulated_ifma.c tests/sm2/emulation_ifma.h tests/sm2/ifma_probe.h
endif

tests_sm2_test_sm2_SOURCES = \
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
if EMULATION
tests_sm2_test_sm2_SOURCES += tests/sm2/ifma_field.c
endif
