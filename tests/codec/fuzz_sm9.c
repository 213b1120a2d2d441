/* Each input goes to the readers of SM9 keys, signatures and ciphertexts. */
#include <smx/sm9_formats.h>

#include "codec/fuzz.h"

static void read_key(const uint8_t *data, size_t size, unsigned accept)
{
    smx_sm9_key key;
    uint8_t first[SMX_SM9_MAX_WRITTEN_KEY_LEN], second[sizeof first];
    size_t first_len, second_len;
    if (smx_sm9_key_read(&key, accept, data, size, &clear_passphrase, NULL) != SMX_OK)
        return;
    REQUIRE(key.kind & accept);
    smx_status status = smx_sm9_key_write(&key, first, sizeof first, &first_len, SMX_KEY_PEM);
    if (status == SMX_ERR_NO_PUBLIC_KEY && key.kind == SMX_SM9_ENCRYPT_USER)
        return;
    REQUIRE(status == SMX_OK);
    REQUIRE(smx_sm9_key_read(&key, accept, first, first_len, NULL, NULL) == SMX_OK);
    REQUIRE(smx_sm9_key_write(&key, second, sizeof second, &second_len, SMX_KEY_PEM) == SMX_OK);
    REQUIRE(first_len == second_len && memcmp(first, second, first_len) == 0);
}

static void read_signature(const uint8_t *data, size_t size)
{
    uint8_t from_file[SMX_SM9_SIGNATURE_LEN], from_der[sizeof from_file];
    uint8_t der[SMX_SM9_DER_SIGNATURE_LEN];
    size_t len;
    smx_status status = smx_sm9_signature_read(from_file, data, size);
    if (smx_sm9_signature_from_der(from_der, data, size) != SMX_OK)
        return;
    REQUIRE(status == SMX_OK && memcmp(from_file, from_der, sizeof from_der) == 0);
    REQUIRE(smx_sm9_signature_to_der(der, sizeof der, &len, from_der) == SMX_OK);
    REQUIRE(len == size && memcmp(der, data, size) == 0);
}

/* The corpus is encrypted to "Bob" under the master key 2. */
static void read_ciphertext(const uint8_t *data, size_t size)
{
    static const uint8_t id[] = {'B', 'o', 'b'};
    static smx_sm9_encrypt_user_key key;
    static bool ready;
    smx_sm9_encrypt_master_key master;
    if (!ready) {
        REQUIRE(smx_sm9_encrypt_master_key_from_bytes(&master, (const uint8_t[32]){[31] = 2}) ==
                SMX_OK);
        REQUIRE(smx_sm9_encrypt_extract(&master, &key, id, sizeof id, SMX_SM9_HID_ENCRYPT) ==
                SMX_OK);
    }
    ready = true;
    smx_sm9_cipher cipher = {0};
    if (smx_sm9_ciphertext_form(&cipher.form, data, size) != SMX_OK)
        cipher.form = SMX_SM9_STREAM;
    uint8_t *out = malloc(size + 1);
    size_t len;
    smx_status status =
        smx_sm9_decrypt(&key, out, size, &len, SMX_SM9_ANY_LAYOUT | SMX_SM9_IV_IN_C2, &cipher, id,
                        sizeof id, data, size);
    REQUIRE(status == SMX_OK ? len < size : len == 0);
    free(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_key(data, size, SMX_SM9_ANY_SIGN_KEY);
    read_key(data, size, SMX_SM9_ANY_ENCRYPT_KEY);
    read_signature(data, size);
    read_ciphertext(data, size);
    return 0;
}
