libcard_la_SOURCES += \
    src/token/backup/backup.h \
    src/token/backup/body.h \
    src/token/backup/body_sink.c \
    src/token/backup/body_source.c \
    src/token/backup/key.c \
    src/token/backup/recover.c \
    src/token/backup/send.c \
    src/token/backup/state.h
