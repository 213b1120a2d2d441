unit_tests += tests/sm3/test_kdf tests/sm3/test_many
EXTRA_DIST += tests/sm3/jobs.h

if X86
emulated_kernels += \
    tests/sm3/emulated_lanes_avx2.c \
    tests/sm3/emulated_lanes_avx512.c \
    tests/sm3/emulated_lanes_ssse3.c
endif
