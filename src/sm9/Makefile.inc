pkginclude_HEADERS += include/smx/sm9.h
