EXTRA_DIST += \
    firmware \
    tests/firmware/probe.c \
    tests/firmware/probe.h \
    tests/firmware/sm2.c \
    tests/firmware/sm9.c \
    tests/firmware/symmetric.c

if SKF
unit_tests += tests/firmware/test_stream_link
# This needs the card that scripts/checks/firmware.sh boots.
EXTRA_PROGRAMS += tests/firmware/over_serial

tests_firmware_over_serial_SOURCES = $(skf_fixture) tests/firmware/over_serial.c
tests_firmware_over_serial_LDADD = $(token_libraries)
tests_firmware_test_stream_link_LDADD = $(token_libraries)
endif
