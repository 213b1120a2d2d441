if SKF
pkginclude_HEADERS += include/smx/skf.h include/smx/skf_types.h
endif
libtoken_la_SOURCES += src/token/skf/skf.h
