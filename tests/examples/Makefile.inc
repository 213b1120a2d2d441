if GATEWAY
python_tests += tests/examples/test_esp_gateway.py
endif
fuzz_targets += tests/examples/fuzz_esp_packets
EXTRA_DIST += tests/examples/fuzz_esp_packets.corpus
