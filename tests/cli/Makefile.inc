if COMMAND
python_tests += \
    tests/cli/test_digests.py \
    tests/cli/test_examples.py \
    tests/cli/test_limits.py \
    tests/cli/test_output.py \
    tests/cli/test_sm2.py \
    tests/cli/test_sm4.py \
    tests/cli/test_sm9.py \
    tests/cli/test_streaming.py \
    tests/cli/test_token.py \
    tests/cli/test_usage.py
endif

EXTRA_DIST += \
    tests/cli/conftest.py \
    tests/cli/faults.c \
    tests/cli/fuzz_checklist.corpus \
    tests/cli/fuzz_hex.corpus \
    tests/cli/fuzz_text.corpus \
    tests/cli/gcrypt.py \
    tests/cli/harness.py \
    tests/cli/terminal.py \
    tests/interop/BouncyCastlePeer.java \
    tests/interop/package.json \
    tests/interop/sm_crypto_peer.js \
    tests/interop/test_peers.py

constant_time_tests += tests/cli/ct_hex
fuzz_targets += tests/cli/fuzz_checklist tests/cli/fuzz_hex tests/cli/fuzz_text
if TESTSUITE
if COMMAND
check_PROGRAMS += tests/cli/smx_without_libcrypto
tests_cli_smx_without_libcrypto_SOURCES = $(smx_SOURCES)
tests_cli_smx_without_libcrypto_LDADD = libcommand.la libworkloads.la libengine.la
endif
# With flags of their own, these get objects of their own beside those of libcommand.la.
tests_cli_ct_hex_SOURCES = tests/cli/ct_hex.c src/cli/hex.c
tests_cli_ct_hex_CPPFLAGS = $(AM_CPPFLAGS)
tests_cli_fuzz_checklist_SOURCES = tests/cli/fuzz_checklist.c src/cli/checklist.c src/cli/hex.c
tests_cli_fuzz_checklist_CPPFLAGS = $(AM_CPPFLAGS)
tests_cli_fuzz_hex_SOURCES = tests/cli/fuzz_hex.c src/cli/hex.c
tests_cli_fuzz_hex_CPPFLAGS = $(AM_CPPFLAGS)
tests_cli_fuzz_text_SOURCES = tests/cli/fuzz_text.c src/editor_text/editor_text.c
tests_cli_fuzz_text_CPPFLAGS = $(AM_CPPFLAGS)
endif
