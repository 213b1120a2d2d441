libcard_la_SOURCES += \
    src/token/apdu/apdu.c \
    src/token/apdu/apdu.h \
    src/token/apdu/backup_format.h \
    src/token/apdu/constants.h \
    src/token/apdu/secure_messaging.c \
    src/token/apdu/secure_messaging.h
