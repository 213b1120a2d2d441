pkginclude_HEADERS += include/smx/sm3.h
libengine_la_SOURCES += \
    src/asm/sm3_kernel.h \
    src/sm3/hash.c \
    src/sm3/hkdf.c \
    src/sm3/hmac.c \
    src/sm3/kdf.c \
    src/sm3/kernels.c \
    src/sm3/pbkdf2.c \
    src/sm3/portable.c \
    src/sm3/sm3.h
