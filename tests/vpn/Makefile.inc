unit_tests += tests/vpn/test_derive tests/vpn/test_record
constant_time_tests += tests/vpn/ct_vpn
fuzz_targets += tests/vpn/fuzz_record
EXTRA_DIST += tests/vpn/fuzz_record.corpus
EXTRA_DIST += tests/vpn/plain_record.h
