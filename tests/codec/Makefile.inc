unit_tests += \
    tests/codec/test_pbes2 \
    tests/codec/test_sm2_ciphertext \
    tests/codec/test_sm2_envelope \
    tests/codec/test_sm2_key \
    tests/codec/test_sm2_signature \
    tests/codec/test_sm9_formats \
    tests/codec/test_text
constant_time_tests += tests/codec/ct_codec
fuzz_targets += \
    tests/codec/fuzz_sm2_ciphertext \
    tests/codec/fuzz_sm2_envelope \
    tests/codec/fuzz_sm2_key \
    tests/codec/fuzz_sm2_signature \
    tests/codec/fuzz_sm9 \
    tests/codec/fuzz_text
EXTRA_DIST += \
    tests/codec/fuzz.h \
    tests/codec/fuzz_sm2_ciphertext.corpus \
    tests/codec/fuzz_sm2_envelope.corpus \
    tests/codec/fuzz_sm2_key.corpus \
    tests/codec/fuzz_sm2_signature.corpus \
    tests/codec/fuzz_sm9.corpus \
    tests/codec/fuzz_text.corpus \
    tests/codec/key_files.h \
    tests/codec/libcrypto.h \
    tests/codec/samples.h

include tests/examples/Makefile.inc
