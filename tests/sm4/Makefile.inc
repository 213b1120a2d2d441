unit_tests += \
    tests/sm4/test_aead \
    tests/sm4/test_mac \
    tests/sm4/test_modes \
    tests/sm4/test_streams \
    tests/sm4/test_vectors \
    tests/sm4/test_xts
python_tests += tests/sm4/test_constants.py
constant_time_tests += tests/sm4/ct_sm4
fuzz_targets += tests/sm4/fuzz_stream
EXTRA_DIST += tests/sm4/fuzz_stream.corpus
EXTRA_DIST += tests/sm4/reference.h

if X86
emulated_kernels += \
    tests/sm4/emulated.h \
    tests/sm4/emulated_ghash_avx2.c \
    tests/sm4/emulated_ghash_avx512.c \
    tests/sm4/emulated_ghash_pclmul.c \
    tests/sm4/emulated_sm4_aesni.c \
    tests/sm4/emulated_sm4_avx2.c \
    tests/sm4/emulated_sm4_avx512.c \
    tests/sm4/emulated_sm4_gfni.c \
    tests/sm4/emulated_sm4_serial_aes.c \
    tests/sm4/emulated_sm4_serial_avx512.c \
    tests/sm4/emulated_sm4_serial_gfni.c \
    tests/sm4/emulated_sm4_vaes.c
endif
