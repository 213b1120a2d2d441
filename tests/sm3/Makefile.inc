unit_tests += tests/sm3/test_hash tests/sm3/test_kdf tests/sm3/test_kernels tests/sm3/test_many
constant_time_tests += tests/sm3/ct_sm3
fuzz_targets += tests/sm3/fuzz_scheduler
EXTRA_DIST += tests/sm3/fuzz_scheduler.corpus
EXTRA_DIST += tests/sm3/jobs.h tests/sm3/openssl_kdf.h

if X86
emulated_kernels += \
    tests/sm3/emulated_lanes_avx2.c \
    tests/sm3/emulated_lanes_avx512.c \
    tests/sm3/emulated_lanes_ssse3.c
endif

include tests/vpn/Makefile.inc
