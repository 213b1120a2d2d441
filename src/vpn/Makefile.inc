pkginclude_HEADERS += include/smx/vpn.h
libengine_la_SOURCES += \
    src/vpn/derive.c \
    src/vpn/derive_sm3.c \
    src/vpn/tlcp_record.c \
    src/vpn/vpn.h
