if CARD
pkginclude_HEADERS += include/smx/store.h include/smx/flash_store.h
endif
