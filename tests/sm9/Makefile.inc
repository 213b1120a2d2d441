unit_tests += tests/sm9/test_sm9
python_tests += tests/sm9/test_constants.py
constant_time_tests += tests/sm9/ct_sm9
fuzz_targets += tests/sm9/fuzz_raw
EXTRA_DIST += tests/sm9/fuzz_raw.corpus

if X86
emulated_kernels += tests/sm9/emulated_ifma.c
endif

tests_sm9_test_sm9_SOURCES = \
    tests/sm9/encryption.c \
    tests/sm9/exchange.c \
    tests/sm9/field.c \
    tests/sm9/fixtures.h \
    tests/sm9/groups.c \
    tests/sm9/keys.c \
    tests/sm9/reference.c \
    tests/sm9/reference.h \
    tests/sm9/residue.c \
    tests/sm9/signatures.c \
    tests/sm9/tower.c \
    tests/sm9/users.h \
    tests/sm9/vectors.c \
    tests/support/residue.h
