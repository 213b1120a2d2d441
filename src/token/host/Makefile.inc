libtoken_la_SOURCES += src/token/host/host.h
libtoken_la_SOURCES += src/token/host/libcrypto.c src/token/host/libcrypto.h src/token/host/libcrypto_rsa.c
