pkginclude_HEADERS += include/smx/key_file.h include/smx/sm2_formats.h include/smx/text.h
