if GATEWAY
noinst_PROGRAMS += examples/esp_gateway
endif
examples_esp_gateway_SOURCES = examples/esp_gateway.c examples/esp_packets.h
examples_esp_gateway_CPPFLAGS = $(AM_CPPFLAGS) $(PCAP_CFLAGS)
examples_esp_gateway_LDADD = libengine.la $(PCAP_LIBS)
