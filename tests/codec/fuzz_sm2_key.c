#include "codec/codec.h"
#include "codec/fuzz.h"

static void read_certificate(const uint8_t *data, size_t size)
{
    size_t capacity = SMX_CERTIFICATE_PEM_LEN(size), len, pem_len, again_len;
    uint8_t *der = malloc(size + 1), *pem = malloc(capacity), *again = malloc(capacity);
    if (smx_certificate_read(der, &len, data, size) == SMX_OK) {
        REQUIRE(smx_certificate_to_pem(pem, SMX_CERTIFICATE_PEM_LEN(len), &pem_len, der, len) ==
                SMX_OK);
        REQUIRE(smx_certificate_read(again, &again_len, pem, pem_len) == SMX_OK);
        REQUIRE(again_len == len && memcmp(again, der, len) == 0);
    }
    free(again);
    free(pem);
    free(der);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    smx_sm2_private_key key;
    smx_sm2_public_key public_key, again;
    read_certificate(data, size);
    if (smx_sm2_private_key_read(&key, data, size, &clear_passphrase) == SMX_OK)
        public_key = *smx_sm2_public_key_of(&key);
    else if (smx_sm2_public_key_read(&public_key, data, size, &clear_passphrase) != SMX_OK)
        return 0;

    uint8_t file[SMX_SM2_MAX_WRITTEN_KEY_LEN];
    size_t len;
    REQUIRE(smx_sm2_public_key_write(&public_key, file, sizeof file, &len, SMX_KEY_PEM) == SMX_OK);
    REQUIRE(smx_sm2_public_key_read(&again, file, len, NULL) == SMX_OK);
    REQUIRE(same_key(&again, &public_key));
    return 0;
}
