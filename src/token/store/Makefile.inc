if CARD
pkginclude_HEADERS += include/smx/store.h include/smx/flash_store.h
endif
libcard_la_SOURCES += \
    src/token/store/flash_entries.c \
    src/token/store/flash_halves.c \
    src/token/store/flash_log.h \
    src/token/store/flash_store.c \
    src/token/store/flash_survey.c
