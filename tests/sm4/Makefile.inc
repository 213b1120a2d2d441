unit_tests += \
    tests/sm4/test_vectors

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
