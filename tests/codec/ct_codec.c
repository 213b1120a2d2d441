/* Whole files are marked secret, armour and structure too, so that the readers see only what they
 * declassify. The encoders have no kernel of their own: they run inside these paths. */
#include <smx/sm2_formats.h>

#include "sm2/curve.h"
#include "sm9/sm9.h"
#include "support/constant_time.h"

enum {
    CAPACITY = 2 * SMX_SM2_MAX_WRITTEN_KEY_LEN
};

static void make_key(smx_sm2_private_key *key)
{
    uint8_t d[32];
    make_secret(d, sizeof d);
    expect_outcome(smx_sm2_private_key_from_bytes(key, d), SMX_OK);
}

static void expect_secret_key(const smx_sm2_private_key *key)
{
    uint8_t d[32];
    expect_outcome(smx_sm2_private_key_to_bytes(key, d), SMX_OK);
    expect_secret(d, sizeof d);
}

static void read_key(const void *file, size_t len, const smx_passphrase *passphrase)
{
    smx_sm2_private_key key;
    expect_secret(file, len);
    mark_secret(file, len);
    expect_outcome(smx_sm2_private_key_read(&key, file, len, passphrase), SMX_OK);
    expect_secret_key(&key);
}

static void read_as_utf16(const uint8_t *text, size_t len)
{
    uint8_t wide[CAPACITY] = {0xff, 0xfe};
    for (size_t i = 0; i < len; i++)
        wide[2 + 2 * i] = text[i];
    read_key(wide, 2 + 2 * len, NULL);
}

static void key_files(void)
{
    smx_sm2_private_key key;
    make_key(&key);
    for (smx_key_format format = SMX_KEY_PEM; format <= SMX_KEY_SEC1_DER; format++) {
        uint8_t file[CAPACITY];
        size_t len;
        expect_outcome(smx_sm2_private_key_write(&key, file, sizeof file, &len, format), SMX_OK);
        read_key(file, len, NULL);
        if (format == SMX_KEY_PEM || format == SMX_KEY_HEX)
            read_as_utf16(file, len);
    }
}

static void bare_numbers(void)
{
    uint8_t d[33], decoded[33];
    char text[CAPACITY] = "0x";
    size_t len;
    make_secret(d, sizeof d);
    d[0] = 0;
    read_key(d + 1, 32, NULL);

    expect_outcome(smx_base64_encode(text + 2, CAPACITY - 2, &len, d + 1, 32), SMX_OK);
    read_key(text + 2, len, NULL);
    expect_outcome(smx_base64_decode(decoded, sizeof decoded, &len, text + 2, len), SMX_OK);
    expect_secret(decoded, len);

    expect_outcome(smx_hex_encode(text + 2, CAPACITY - 2, &len, d, sizeof d), SMX_OK);
    read_key(text, 2 + len, NULL);
    read_key(text + 5, len - 3, NULL);
    expect_outcome(smx_hex_decode(decoded, sizeof decoded, &len, text, 2 + len), SMX_OK);
    expect_secret(decoded, len);
}

static void encrypted_key_file(void)
{
    smx_sm2_private_key key;
    uint8_t file[CAPACITY], words[20];
    smx_passphrase passphrase = {words, sizeof words, NULL};
    size_t len;
    make_key(&key);
    make_secret(words, sizeof words);
    expect_outcome(smx_sm2_private_key_write_encrypted(&key, file, sizeof file, &len, SMX_KEY_PEM,
                                                       &passphrase, SMX_PRF_HMAC_SM3, 2, NULL),
                   SMX_OK);
    read_key(file, len, &passphrase);
}

static smx_status fill_secret(void *state, uint8_t *out, size_t len)
{
    (void)state;
    make_secret(out, len);
    return SMX_OK;
}

static const smx_rng secret_rng = {fill_secret, NULL};

static void envelope(void)
{
    smx_sm2_private_key recipient, key;
    uint8_t file[CAPACITY];
    size_t len;
    make_key(&recipient);
    make_key(&key);
    expect_outcome(smx_sm2_private_key_wrap(smx_sm2_public_key_of(&recipient), file, sizeof file,
                                            &len, &key, &secret_rng),
                   SMX_OK);
    expect_secret(file, len);
    /* It is sent. The encrypted d stays marked, for MemorySanitizer loses a secret on its way
     * through a point multiplication. */
    smx_declassify(file, len - 32);
    expect_outcome(smx_sm2_private_key_unwrap(&recipient, &key, file, len), SMX_OK);
    expect_secret_key(&key);
}

static void ciphertexts(void)
{
    static const smx_sm2_layout layouts[] = {SMX_SM2_DER, SMX_SM2_C1C2C3_BARE};
    smx_sm2_private_key key;
    make_key(&key);
    for (size_t i = 0; i < SMX_COUNT(layouts); i++) {
        uint8_t message[40], cipher[SMX_SM2_MAX_CIPHERTEXT_LEN(sizeof message)];
        size_t len;
        make_secret(message, sizeof message);
        expect_outcome(smx_sm2_encrypt(smx_sm2_public_key_of(&key), cipher, sizeof cipher, &len,
                                       layouts[i], message, sizeof message, &secret_rng),
                       SMX_OK);
        smx_declassify(cipher, len - sizeof message); /* as above */
        memset(message, 0, sizeof message);
        expect_outcome(smx_sm2_decrypt(&key, message, sizeof message, &len, NULL,
                                       SMX_SM2_ANY_LAYOUT, cipher, len),
                       SMX_OK);
        expect_secret(message, sizeof message);
    }
}

static void sm9_key_file(const smx_sm9_key *key)
{
    static const smx_key_format formats[] = {SMX_KEY_PEM, SMX_KEY_DER, SMX_KEY_GMT0080_DER,
                                             SMX_KEY_HEX};
    uint8_t file[SMX_SM9_MAX_WRITTEN_KEY_LEN], words[20];
    smx_passphrase passphrase = {words, sizeof words, NULL};
    make_secret(words, sizeof words);
    for (size_t i = 0; i < SMX_COUNT(formats); i++) {
        smx_sm9_key again;
        size_t len;
        expect_outcome(formats[i] == SMX_KEY_DER
                           ? smx_sm9_key_write_encrypted(key, file, sizeof file, &len, formats[i],
                                                         &passphrase, SMX_PRF_HMAC_SM3, 2, NULL)
                           : smx_sm9_key_write(key, file, sizeof file, &len, formats[i]),
                       SMX_OK);
        expect_secret(file, len);
        mark_secret(file, len);
        expect_outcome(smx_sm9_key_read(&again, key->kind, file, len, &passphrase, key), SMX_OK);
        expect_secret(&again, sizeof again);
    }
}

static void sm9_key_files(void)
{
    smx_sm9_key master = {.kind = SMX_SM9_SIGN_MASTER}, user = {.kind = SMX_SM9_SIGN_USER};
    expect_outcome(smx_sm9_sign_master_key_generate(&master.as.sign_master, &secret_rng), SMX_OK);
    expect_outcome(smx_sm9_sign_extract(&master.as.sign_master, &user.as.sign_user, NULL, 0, 1),
                   SMX_OK);
    sm9_key_file(&master);
    sm9_key_file(&user);

    master.kind = SMX_SM9_ENCRYPT_MASTER;
    user.kind = SMX_SM9_ENCRYPT_USER;
    expect_outcome(smx_sm9_encrypt_master_key_generate(&master.as.encrypt_master, &secret_rng),
                   SMX_OK);
    expect_outcome(
        smx_sm9_encrypt_extract(&master.as.encrypt_master, &user.as.encrypt_user, NULL, 0, 3),
        SMX_OK);
    sm9_key_file(&master);
    sm9_key_file(&user);
}

static void sm9_ciphertexts(void)
{
    static const smx_sm9_cipher ciphers[] = {{.form = SMX_SM9_SM4_CBC}, {.form = SMX_SM9_SM4_OFB}};
    smx_sm9_encrypt_master_key master;
    smx_sm9_encrypt_user_key key;
    expect_outcome(smx_sm9_encrypt_master_key_generate(&master, &secret_rng), SMX_OK);
    expect_outcome(smx_sm9_encrypt_extract(&master, &key, NULL, 0, 3), SMX_OK);
    for (size_t i = 0; i < SMX_COUNT(ciphers); i++) {
        uint8_t cipher[SMX_SM9_MAX_CIPHERTEXT_LEN(40)], message[sizeof cipher];
        unsigned layout = SMX_SM9_DER | SMX_SM9_IV_IN_C2;
        size_t len;
        make_secret(message, 40);
        expect_outcome(smx_sm9_encrypt(smx_sm9_encrypt_public_key_of_user(&key), cipher,
                                       sizeof cipher, &len, layout, &ciphers[i], NULL, 0, 3,
                                       message, 40, &secret_rng),
                       SMX_OK);
        smx_declassify(cipher, len - 40); /* as above */
        memset(message, 0, sizeof message);
        expect_outcome(smx_sm9_decrypt(&key, message, sizeof message, &len, layout, &ciphers[i],
                                       NULL, 0, cipher, len),
                       SMX_OK);
        expect_secret(message, len);
    }
}

int main(void)
{
    static const secret_path paths[] = {
        {"key files", &smx_sm2_family, key_files},
        {"bare numbers", &smx_sm2_family, bare_numbers},
        {"an encrypted key file", &smx_sm2_family, encrypted_key_file},
        {"an envelope", &smx_sm2_family, envelope},
        {"ciphertexts", &smx_sm2_family, ciphertexts},
        {"SM9 key files", &smx_sm9_field_family, sm9_key_files},
        {"SM9 ciphertexts", &smx_sm9_field_family, sm9_ciphertexts},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
