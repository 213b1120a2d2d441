if CARD
pkginclude_HEADERS += include/smx/card.h include/smx/card_algorithms.h
endif
libcard_la_SOURCES += \
    src/token/card/call.h \
    src/token/card/card.h \
    src/token/card/commands.h \
    src/token/card/settings.h
