libtoken_la_SOURCES += \
    src/token/host/folder.c \
    src/token/host/folder.h \
    src/token/host/host.h \
    src/token/host/soft_token.c \
    src/token/host/store_key.c \
    src/token/host/store_key.h
libtoken_la_SOURCES += src/token/host/libcrypto.c src/token/host/libcrypto.h src/token/host/libcrypto_rsa.c
