/* GBA_U's tokens and keys (TS 33.220 section 5.3 and Annex B). Each side checks a token by making
 * it again, so the card and the network share every step. */
#include "token/gba/protocol.h"

#include "token/card/crypto/hash.h"

enum {
    SQN_LEN = SMX_AKA_SQN_LEN,
    MAC_LEN = SMX_AKA_MAC_LEN,
    KDF_FUNCTION_CODE = 0x01
};

typedef struct {
    smx_milenage_values values;
    uint8_t mac_a[MAC_LEN], mac_s[MAC_LEN];
} all_functions;

static smx_status run_all(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                          all_functions *f, const uint8_t *rand, const uint8_t *sqn,
                          const uint8_t *amf)
{
    smx_status status = smx_milenage_f2345(algorithms, key, &f->values, rand);
    return status != SMX_OK ? status
                            : smx_milenage_f1(algorithms, key, f->mac_a, f->mac_s, rand, sqn, amf);
}

static smx_status hash_ik(const smx_card_algorithms *algorithms, uint8_t *digest,
                          const smx_milenage_values *values)
{
    smx_hash_stream hash;
    if (!smx_has_hash(algorithms, SMX_HASH_SHA1))
        return SMX_ERR_UNSUPPORTED_ALGORITHM;
    smx_hash_start_on(algorithms, &hash, SMX_HASH_SHA1);
    smx_hash_absorb_on(algorithms, &hash, (smx_span){values->ik, sizeof values->ik});
    return smx_hash_finish_on(algorithms, &hash, digest) == SMX_SW_OK
               ? SMX_OK
               : SMX_ERR_UNSUPPORTED_ALGORITHM;
}

smx_status smx_gba_make_vector(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                               smx_gba_vector *vector, const uint8_t rand[16], const uint8_t sqn[6],
                               const uint8_t amf[2])
{
    all_functions f;
    uint8_t mask[SMX_MAX_DIGEST_LEN];
    memset(vector, 0, sizeof *vector);
    smx_status status = run_all(algorithms, key, &f, rand, sqn, amf);
    if (status == SMX_OK)
        status = hash_ik(algorithms, mask, &f.values);
    if (status == SMX_OK) {
        memcpy(vector->session.ks, f.values.ck, sizeof f.values.ck);
        memcpy(vector->session.ks + sizeof f.values.ck, f.values.ik, sizeof f.values.ik);
        memcpy(vector->session.rand, rand, SMX_AKA_RAND_LEN);
        smx_xor(vector->autn, sqn, f.values.ak, SQN_LEN);
        memcpy(vector->autn + SQN_LEN, amf, SMX_AKA_AMF_LEN);
        /* These two changes keep a terminal from getting CK and IK by ordinary authentication. */
        smx_xor(vector->autn + SQN_LEN + SMX_AKA_AMF_LEN, f.mac_a, mask, MAC_LEN);
        memcpy(vector->xres, f.values.res, sizeof vector->xres);
        vector->xres[sizeof vector->xres - 1] ^= 1;
    }
    SMX_WIPE(f);
    SMX_WIPE(mask);
    return status;
}

smx_status smx_aka_make_auts(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                             uint8_t auts[SMX_AKA_AUTS_LEN], const uint8_t rand[16],
                             const uint8_t sqn[SMX_AKA_SQN_LEN])
{
    static const uint8_t no_amf[SMX_AKA_AMF_LEN]; /* TS 33.102 section 6.3.3 */
    all_functions f;
    smx_status status = run_all(algorithms, key, &f, rand, sqn, no_amf);
    if (status == SMX_OK) {
        smx_xor(auts, sqn, f.values.resync_ak, SQN_LEN);
        memcpy(auts + SQN_LEN, f.mac_s, MAC_LEN);
    }
    SMX_WIPE(f);
    return status;
}

static smx_status unmask_sqn(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                             uint8_t *sqn, const uint8_t *rand, const uint8_t *token, bool is_auts)
{
    smx_milenage_values values;
    smx_status status = smx_milenage_f2345(algorithms, key, &values, rand);
    smx_xor(sqn, token, is_auts ? values.resync_ak : values.ak, SQN_LEN);
    SMX_WIPE(values);
    return status;
}

smx_status smx_aka_open_autn(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                             smx_gba_vector *vector, uint8_t sqn[SMX_AKA_SQN_LEN],
                             const uint8_t rand[16], const uint8_t autn[SMX_AKA_AUTN_LEN])
{
    smx_status status = unmask_sqn(algorithms, key, sqn, rand, autn, false);
    if (status == SMX_OK)
        status = smx_gba_make_vector(algorithms, key, vector, rand, sqn, autn + SQN_LEN);
    return status != SMX_OK ? status : smx_check_tag(vector->autn, autn, SMX_AKA_AUTN_LEN);
}

smx_status smx_gba_resynchronize(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                                 uint8_t sqn[6], const uint8_t rand[16], const uint8_t auts[14])
{
    uint8_t expected[SMX_AKA_AUTS_LEN];
    smx_status status = unmask_sqn(algorithms, key, sqn, rand, auts, true);
    if (status == SMX_OK)
        status = smx_aka_make_auts(algorithms, key, expected, rand, sqn);
    if (status == SMX_OK)
        status = smx_check_tag(expected, auts, sizeof expected);
    if (status != SMX_OK)
        smx_wipe(sqn, SQN_LEN);
    SMX_WIPE(expected);
    return status;
}

/* The KDF puts each parameter's length behind it. */
static void absorb_parameter(const smx_card_algorithms *algorithms, smx_hash_stream *hash,
                             smx_span value)
{
    const uint8_t len[2] = {(uint8_t)(value.len >> 8), (uint8_t)value.len};
    smx_hash_absorb_on(algorithms, hash, value);
    smx_hash_absorb_on(algorithms, hash, (smx_span){len, sizeof len});
}

static bool derive_one(const smx_card_algorithms *algorithms, const smx_gba_session *session,
                       uint8_t key[32], const char *label, smx_span impi, smx_span naf_id)
{
    static const uint8_t code = KDF_FUNCTION_CODE;
    const smx_span ks = {session->ks, sizeof session->ks};
    const smx_span parameters[] = {{(const uint8_t *)label, strlen(label)},
                                   {session->rand, sizeof session->rand},
                                   impi,
                                   naf_id};
    smx_hash_stream hash;
    smx_hmac_start_on(algorithms, &hash, SMX_HASH_SHA256, ks);
    smx_hash_absorb_on(algorithms, &hash, (smx_span){&code, 1});
    for (size_t i = 0; i < SMX_COUNT(parameters); i++)
        absorb_parameter(algorithms, &hash, parameters[i]);
    return smx_hmac_finish_on(algorithms, &hash, key, ks) == SMX_SW_OK;
}

smx_status smx_gba_derive(const smx_card_algorithms *algorithms, const smx_gba_session *session,
                          smx_gba_naf_keys *keys, const uint8_t *impi, size_t impi_len,
                          const uint8_t *naf_id, size_t naf_id_len)
{
    const smx_span user = {impi, impi_len}, naf = {naf_id, naf_id_len};
    memset(keys, 0, sizeof *keys);
    if (impi_len == 0 || naf_id_len == 0)
        return SMX_ERR_INPUT_TOO_SHORT;
    if (impi_len > UINT16_MAX || naf_id_len > UINT16_MAX)
        return SMX_ERR_INPUT_TOO_LONG;
    if (smx_has_hash(algorithms, SMX_HASH_SHA256) &&
        derive_one(algorithms, session, keys->external, "gba-me", user, naf) &&
        derive_one(algorithms, session, keys->internal, "gba-u", user, naf))
        return SMX_OK;
    SMX_WIPE(*keys);
    return SMX_ERR_UNSUPPORTED_ALGORITHM;
}
