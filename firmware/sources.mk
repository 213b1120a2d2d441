SMX_SETTINGS = -std=c11 -Os -ffreestanding -fbuiltin -ffunction-sections -fdata-sections \
    -DSMX_SMALL_TABLES -DSMX_CARD_SMALL -DSMX_CARD_MAX_DATA_LEN=1024 \
    -I$(SMX)/include -I$(SMX)/src

SMX_SYMMETRIC = src/base/*.c src/sm3/*.c src/sm4/*.c
SMX_SM2 = src/bignum/*.c src/random/drbg.c src/random/random.c src/sm2/*.c
SMX_CARD = src/sm9/*.c src/selftest/*.c src/codec/der_read.c src/vpn/derive*.c \
    src/token/apdu/*.c src/token/card/*.c src/token/card/crypto/*.c src/token/store/flash_*.c
