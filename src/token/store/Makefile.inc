if CARD
pkginclude_HEADERS += include/smx/store.h
endif
