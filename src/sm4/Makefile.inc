pkginclude_HEADERS += include/smx/sm4.h include/smx/sm4_aead.h include/smx/sm4_mac.h include/smx/sm4_xts.h
