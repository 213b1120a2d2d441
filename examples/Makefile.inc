if GATEWAY
noinst_PROGRAMS += examples/esp_gateway
endif
examples_esp_gateway_SOURCES = examples/esp_gateway.c examples/esp_packets.h
examples_esp_gateway_CPPFLAGS = $(AM_CPPFLAGS) $(PCAP_CFLAGS)
examples_esp_gateway_LDADD = libengine.la $(PCAP_LIBS)

if SKF
noinst_PROGRAMS += examples/gba/card examples/gba/naf
endif
examples_gba_card_SOURCES = examples/gba/applet.c examples/gba/card.c examples/gba/enrolment.h
examples_gba_card_LDADD = libtoken.la libengine.la
examples_gba_naf_SOURCES = examples/gba/naf.c examples/gba/enrolment.h
examples_gba_naf_LDADD = libtoken.la libengine.la
