pkginclude_HEADERS += \
    include/smx/key_file.h \
    include/smx/sm2_formats.h \
    include/smx/sm9_formats.h \
    include/smx/text.h
libengine_la_SOURCES += \
    src/codec/certificate.c \
    src/codec/characters.c \
    src/codec/characters.h \
    src/codec/codec.h \
    src/codec/decode.c \
    src/codec/der.h \
    src/codec/der_read.c \
    src/codec/der_write.c \
    src/codec/encode.c \
    src/codec/encoding.h \
    src/codec/key_delivery.c \
    src/codec/key_search.c \
    src/codec/keys.h \
    src/codec/output.h \
    src/codec/pbes2.c \
    src/codec/pbes2.h \
    src/codec/pem.c \
    src/codec/pem.h \
    src/codec/sm2_ciphertext.c \
    src/codec/sm2_codec.h \
    src/codec/sm2_containers.c \
    src/codec/sm2_envelope.c \
    src/codec/sm2_key_parts.c \
    src/codec/sm2_key_read.c \
    src/codec/sm2_key_write.c \
    src/codec/sm2_signature.c \
    src/codec/sm9_ciphertext.c \
    src/codec/sm9_codec.h \
    src/codec/sm9_containers.c \
    src/codec/sm9_key_parts.c \
    src/codec/sm9_key_read.c \
    src/codec/sm9_key_write.c \
    src/codec/sm9_signature.c
