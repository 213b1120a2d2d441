pkginclude_HEADERS += include/smx/random.h include/smx/sm2.h
