libtoken_la_SOURCES += \
    src/token/client/backup.c \
    src/token/client/client.h \
    src/token/client/exchange.c \
    src/token/client/fields.c \
    src/token/client/secure.c
