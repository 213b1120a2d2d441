if COMMAND
python_tests += \
    tests/cli/test_digests.py \
    tests/cli/test_output.py \
    tests/cli/test_sm4.py \
    tests/cli/test_streaming.py \
    tests/cli/test_usage.py
endif

EXTRA_DIST += \
    tests/cli/conftest.py \
    tests/cli/faults.c \
    tests/cli/fuzz_checklist.corpus \
    tests/cli/gcrypt.py \
    tests/cli/harness.py \
    tests/cli/terminal.py

fuzz_targets += tests/cli/fuzz_checklist tests/cli/fuzz_hex tests/cli/fuzz_text
if TESTSUITE
tests_cli_fuzz_checklist_SOURCES = tests/cli/fuzz_checklist.c src/cli/checklist.c src/cli/hex.c
tests_cli_fuzz_hex_SOURCES = tests/cli/fuzz_hex.c src/cli/hex.c
tests_cli_fuzz_text_SOURCES = tests/cli/fuzz_text.c src/cli/text.c
endif
