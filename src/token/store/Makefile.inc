if CARD
pkginclude_HEADERS += include/smx/store.h include/smx/flash_store.h
endif
libcard_la_SOURCES += \
    src/token/store/checksum.h \
    src/token/store/flash_entries.c \
    src/token/store/flash_halves.c \
    src/token/store/flash_log.h \
    src/token/store/flash_store.c \
    src/token/store/flash_survey.c
libtoken_la_SOURCES += \
    src/token/store/files.c \
    src/token/store/files.h \
    src/token/store/patience.h \
    src/token/store/shared_page.c \
    src/token/store/shared_page.h \
    src/token/store/sqlite_file.c \
    src/token/store/sqlite_file.h \
    src/token/store/sqlite_store.c \
    src/token/store/sqlite_store.h
