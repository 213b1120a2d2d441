pkginclude_HEADERS += \
    include/smx/sm4.h \
    include/smx/sm4_aead.h \
    include/smx/sm4_mac.h \
    include/smx/sm4_xts.h

libengine_la_SOURCES += \
    src/asm/ghash_kernel.h \
    src/asm/sm4_kernel.h \
    src/sm4/backlog.c \
    src/sm4/backlog.h \
    src/sm4/ccm.c \
    src/sm4/gcm.c \
    src/sm4/gcm_stream.c \
    src/sm4/kernels.c \
    src/sm4/lanes.c \
    src/sm4/mac.c \
    src/sm4/modes.c \
    src/sm4/padding.c \
    src/sm4/padding.h \
    src/sm4/portable.h \
    src/sm4/portable_ghash.c \
    src/sm4/portable_modes.c \
    src/sm4/portable_rounds.c \
    src/sm4/sbox_circuit.h \
    src/sm4/sm4.h \
    src/sm4/stream.c \
    src/sm4/tower_maps.h \
    src/sm4/xts.c

if X86
libengine_la_SOURCES += \
    src/asm/lanes/ghash.h \
    src/asm/lanes/sm4_bytes.h \
    src/asm/lanes/sm4_constants.h \
    src/asm/lanes/sm4_multikey.h \
    src/asm/lanes/sm4_parallel.h \
    src/asm/lanes/sm4_pass.h \
    src/asm/lanes/sm4_sbox_aes.h \
    src/asm/lanes/sm4_serial.h \
    src/asm/lanes/sm4_words.h \
    src/asm/lanes/sm4_xts.h \
    src/asm/x86/ghash_avx2.c \
    src/asm/x86/ghash_avx512.c \
    src/asm/x86/ghash_pclmul.c \
    src/asm/x86/sm4_aesni.c \
    src/asm/x86/sm4_avx2.c \
    src/asm/x86/sm4_avx512.c \
    src/asm/x86/sm4_gfni.c \
    src/asm/x86/sm4_sbox_gfni.h \
    src/asm/x86/sm4_serial.h \
    src/asm/x86/sm4_serial_aes.c \
    src/asm/x86/sm4_serial_avx512.c \
    src/asm/x86/sm4_serial_gfni.c \
    src/asm/x86/sm4_vaes.c
endif
