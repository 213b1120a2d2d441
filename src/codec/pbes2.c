#include "codec/pbes2.h"

#include <smx/sm3.h>
#include <smx/sm4.h>

/* 1.2.840.113549 and 2.16.840.1.101.3.4.1 */
#define RSADSI_OID(...) SMX_OID(0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, __VA_ARGS__)
#define AES_OID(number) SMX_OID(0x60, 0x86, 0x48, 0x01, 0x65, 0x03, 0x04, 0x01, number)

enum {
    SALT_LEN = 16,
    MAX_KEY_LEN = 32
};

static const smx_oid pbes2_oid = RSADSI_OID(1, 5, 13), pbkdf2_oid = RSADSI_OID(1, 5, 12);

/* Where a function has two rows, the first is written. */
static const struct {
    smx_prf prf;
    smx_oid oid;
} prfs[] = {
    {SMX_PRF_HMAC_SM3, SMX_SM_OID(0x83, 0x11, 2)},    /* 401.2, of GM/T 0006 */
    {SMX_PRF_HMAC_SM3, SMX_SM_OID(0x83, 0x11, 3, 1)}, /* 401.3.1, of GM/T 0091 */
    {SMX_PRF_HMAC_SHA1, RSADSI_OID(2, 7)},
    {SMX_PRF_HMAC_SHA224, RSADSI_OID(2, 8)},
    {SMX_PRF_HMAC_SHA256, RSADSI_OID(2, 9)},
    {SMX_PRF_HMAC_SHA384, RSADSI_OID(2, 10)},
    {SMX_PRF_HMAC_SHA512, RSADSI_OID(2, 11)},
};

typedef struct {
    smx_cipher id;
    uint8_t key_len, block_len;
    smx_oid oid; /* of its CBC mode */
} cbc_cipher;

static const cbc_cipher ciphers[] = {
    {SMX_CIPHER_SM4, 16, 16, SMX_SM_OID(104, 2)},   {SMX_CIPHER_AES128, 16, 16, AES_OID(2)},
    {SMX_CIPHER_AES192, 24, 16, AES_OID(22)},       {SMX_CIPHER_AES256, 32, 16, AES_OID(42)},
    {SMX_CIPHER_DES_EDE3, 24, 8, RSADSI_OID(3, 7)},
};
static const cbc_cipher *const sm4_cbc = &ciphers[0];

typedef struct {
    smx_prf prf;
    uint32_t rounds;
    const uint8_t *salt;
    size_t salt_len;
    const cbc_cipher *cipher;
    const uint8_t *iv;
} parameters;

static bool rounds_allowed(uint32_t rounds)
{
    return rounds >= 1 && rounds <= SMX_MAX_PBKDF2_ROUNDS;
}

static smx_status derive_key(uint8_t *key, const parameters *with, const smx_passphrase *passphrase)
{
    const smx_foreign_algorithms *foreign = passphrase->foreign;
    if (with->prf == SMX_PRF_HMAC_SM3)
        return smx_pbkdf2_sm3(key, with->cipher->key_len, passphrase->bytes, passphrase->len,
                              with->salt, with->salt_len, with->rounds);
    if (foreign == NULL || foreign->pbkdf2 == NULL)
        return SMX_ERR_UNSUPPORTED_ALGORITHM;
    return foreign->pbkdf2(foreign->state, with->prf, key, with->cipher->key_len, passphrase->bytes,
                           passphrase->len, with->salt, with->salt_len, with->rounds);
}

/* Takes an AlgorithmIdentifier that must name `oid`, and enters its parameters. */
static smx_der get_parameters_of(smx_der *der, const smx_oid *oid)
{
    smx_der algorithm = smx_der_get(der, SMX_DER_SEQUENCE);
    smx_der name = smx_der_get(&algorithm, SMX_DER_OID);
    if (!smx_der_is_oid(&name, oid))
        smx_der_fail(der, SMX_ERR_UNSUPPORTED_ALGORITHM);
    return smx_der_get_last(&algorithm, SMX_DER_SEQUENCE);
}

static smx_prf get_prf(smx_der *der)
{
    if (smx_der_peek(der) != SMX_DER_SEQUENCE)
        return SMX_PRF_HMAC_SHA1;
    smx_der algorithm = smx_der_get(der, SMX_DER_SEQUENCE);
    smx_der name = smx_der_get(&algorithm, SMX_DER_OID);
    smx_der_skip_optional(&algorithm, SMX_DER_NULL);
    smx_der_end(&algorithm);
    for (size_t i = 0; i < SMX_COUNT(prfs); i++)
        if (smx_der_is_oid(&name, &prfs[i].oid))
            return prfs[i].prf;
    smx_der_fail(der, SMX_ERR_UNSUPPORTED_ALGORITHM);
    return SMX_PRF_HMAC_SHA1;
}

static const cbc_cipher *get_cipher(smx_der *algorithm)
{
    smx_der name = smx_der_get(algorithm, SMX_DER_OID);
    for (size_t i = 0; i < SMX_COUNT(ciphers); i++)
        if (smx_der_is_oid(&name, &ciphers[i].oid))
            return &ciphers[i];
    smx_der_fail(algorithm, SMX_ERR_UNSUPPORTED_ALGORITHM);
    return sm4_cbc;
}

/* RFC 8018 appendices A.2 and A.4. */
static parameters get_parameters(smx_der *info)
{
    smx_der pbes2 = get_parameters_of(info, &pbes2_oid);
    smx_der pbkdf2 = get_parameters_of(&pbes2, &pbkdf2_oid);
    smx_der scheme = smx_der_get_last(&pbes2, SMX_DER_SEQUENCE);

    parameters with = {.cipher = get_cipher(&scheme)};
    smx_der iv = smx_der_get_last(&scheme, SMX_DER_OCTET_STRING);
    if (iv.len != with.cipher->block_len)
        smx_der_fail(info, SMX_ERR_IV_LENGTH);
    with.iv = iv.bytes;

    smx_der salt = smx_der_get(&pbkdf2, SMX_DER_OCTET_STRING);
    with.salt = salt.bytes;
    with.salt_len = salt.len;
    with.rounds = smx_der_get_count(&pbkdf2);
    if (!rounds_allowed(with.rounds))
        smx_der_fail(info, SMX_ERR_PBKDF2_ROUNDS);
    if (smx_der_peek(&pbkdf2) == SMX_DER_INTEGER &&
        smx_der_get_count(&pbkdf2) != with.cipher->key_len)
        smx_der_fail(info, SMX_ERR_BAD_DER);
    with.prf = get_prf(&pbkdf2);
    smx_der_end(&pbkdf2);
    return with;
}

static smx_status decrypt(uint8_t *out, const smx_der *in, const parameters *with,
                          const smx_passphrase *passphrase)
{
    const smx_foreign_algorithms *foreign = passphrase->foreign;
    if (with->cipher != sm4_cbc && (foreign == NULL || foreign->cbc_decrypt == NULL))
        return SMX_ERR_UNSUPPORTED_ALGORITHM;

    uint8_t key[MAX_KEY_LEN];
    smx_status status = derive_key(key, with, passphrase);
    if (status == SMX_OK && with->cipher == sm4_cbc) {
        smx_sm4_key sm4;
        smx_sm4_set_key(&sm4, key);
        status = smx_sm4_cbc_decrypt(&sm4, out, with->iv, in->bytes, in->len);
        smx_sm4_key_wipe(&sm4);
    } else if (status == SMX_OK) {
        status = foreign->cbc_decrypt(foreign->state, with->cipher->id, key, out, with->iv,
                                      in->bytes, in->len);
    }
    SMX_WIPE(key);
    return status;
}

/* PBES2 has no tag. The sign of a right passphrase is a SEQUENCE, then just the padding it needs.
 */
static smx_der unpad(smx_status *status, const uint8_t *plain, size_t len, size_t block_len)
{
    smx_der rest = smx_der_open(status, plain, len);
    smx_der contents = smx_der_get(&rest, SMX_DER_SEQUENCE);
    uint8_t padding[SMX_SM4_BLOCK_LEN];
    memset(padding, (int)rest.len, sizeof padding);
    if (*status != SMX_OK || rest.len == 0 || rest.len > block_len ||
        !smx_der_equals(&rest, padding, rest.len))
        *status = SMX_ERR_BAD_PASSPHRASE;
    return contents;
}

smx_der smx_pbes2_decrypt(smx_der *info, uint8_t *buffer, size_t capacity,
                          const smx_passphrase *passphrase)
{
    parameters with = get_parameters(info);
    smx_der encrypted = smx_der_get_last(info, SMX_DER_OCTET_STRING);
    if (encrypted.len == 0 || encrypted.len % with.cipher->block_len != 0)
        smx_der_fail(info, SMX_ERR_BAD_DER);
    if (encrypted.len > capacity)
        smx_der_fail(info, SMX_ERR_TOO_LARGE);
    if (*info->status == SMX_OK)
        *info->status = passphrase == NULL ? SMX_ERR_PASSPHRASE_NEEDED
                                           : decrypt(buffer, &encrypted, &with, passphrase);
    if (*info->status != SMX_OK)
        return (smx_der){.status = info->status};
    return unpad(info->status, buffer, encrypted.len, with.cipher->block_len);
}

static void put_prf(smx_der_writer *writer, smx_prf prf)
{
    /* DER leaves out a default. */
    if (prf == SMX_PRF_HMAC_SHA1)
        return;
    size_t start = writer->len, row = 0;
    while (prfs[row].prf != prf)
        row++;
    smx_der_put_oid(writer, &prfs[row].oid);
    /* RFC 8018 gives its own functions a NULL parameter; GmSSL 3 refuses one after HMAC-SM3. */
    if (prf != SMX_PRF_HMAC_SM3)
        smx_der_put_header(writer, SMX_DER_NULL, 0);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, start);
}

static void put_parameters(smx_der_writer *writer, const parameters *with)
{
    size_t algorithm = writer->len;
    smx_der_put_oid(writer, &pbes2_oid);

    size_t pbes2 = writer->len;
    smx_der_put_oid(writer, &pbkdf2_oid);
    size_t pbkdf2 = writer->len;
    smx_der_put(writer, SMX_DER_OCTET_STRING, with->salt, with->salt_len);
    smx_der_put_count(writer, with->rounds);
    put_prf(writer, with->prf);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, pbkdf2);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, pbes2);

    size_t scheme = writer->len;
    smx_der_put_oid(writer, &with->cipher->oid);
    smx_der_put(writer, SMX_DER_OCTET_STRING, with->iv, with->cipher->block_len);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, scheme);

    smx_der_wrap(writer, SMX_DER_SEQUENCE, pbes2);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, algorithm);
}

static smx_status append_encrypted(smx_der_writer *writer, const uint8_t *plain, size_t plain_len,
                                   const parameters *with, const smx_passphrase *passphrase)
{
    uint8_t key[SMX_SM4_KEY_LEN];
    smx_status status = derive_key(key, with, passphrase);
    if (status == SMX_OK) {
        smx_sm4_key sm4;
        size_t len = 0;
        smx_sm4_set_key(&sm4, key);
        status = smx_sm4_encrypt(&sm4, writer->bytes + writer->len, writer->capacity - writer->len,
                                 &len, SMX_SM4_CBC, SMX_PADDING_PKCS7, with->iv, plain, plain_len);
        if (status == SMX_OK)
            writer->len += len;
        smx_sm4_key_wipe(&sm4);
    }
    SMX_WIPE(key);
    return status;
}

smx_status smx_pbes2_encrypt(smx_der_writer *writer, const uint8_t *plain, size_t plain_len,
                             const smx_passphrase *passphrase, smx_prf prf, uint32_t rounds,
                             const smx_rng *rng)
{
    if (passphrase == NULL || prf < SMX_PRF_HMAC_SM3 || prf > SMX_PRF_HMAC_SHA512)
        return SMX_ERR_ARGUMENT;
    if (!rounds_allowed(rounds))
        return SMX_ERR_PBKDF2_ROUNDS;
    uint8_t salt_and_iv[SALT_LEN + SMX_SM4_BLOCK_LEN];
    smx_status status = smx_random(rng, salt_and_iv, sizeof salt_and_iv);
    if (status != SMX_OK)
        return status;

    parameters with = {prf, rounds, salt_and_iv, SALT_LEN, sm4_cbc, salt_and_iv + SALT_LEN};
    size_t info = writer->len;
    put_parameters(writer, &with);
    size_t encrypted = writer->len;
    status = append_encrypted(writer, plain, plain_len, &with, passphrase);
    smx_der_wrap(writer, SMX_DER_OCTET_STRING, encrypted);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, info);
    return status != SMX_OK ? status : writer->status;
}
