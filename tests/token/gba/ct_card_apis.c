/* Both card APIs and the USIM. The store key is secret, and so is all that the card unseals with
 * it. The platform's algorithms are not this project's to check, so SM4 and SM3 stand in for them.
 */
#include "sm2/curve.h"
#include "sm4/sm4.h"
#include "support/constant_time.h"
#include "token/gba/rig.h"

#define RUNS(call) ram_flash_require((call) == SMX_GM_OK)

static uint8_t text[48], out[160];
static size_t written;
static int is_valid;

static void sm4_objects(void)
{
    smx_gm_key key;
    smx_gm_cipher cipher;
    smx_gm_signature mac;
    make_secret(text, sizeof text);
    RUNS(smx_gm_key_build(&key, NULL, SMX_GM_TYPE_SM4, 128, 0));
    RUNS(smx_gm_key_set_key(&key, text));
    for (int algorithm = 0x89; algorithm <= 0x90; algorithm++) {
        RUNS(smx_gm_cipher_new(&cipher, NULL, (uint8_t)algorithm, 0, NULL, 0));
        RUNS(smx_gm_cipher_init(&cipher, &key, SMX_GM_MODE_ENCRYPT, NULL, 0));
        RUNS(smx_gm_cipher_do_final(&cipher, out, sizeof out, &written, text,
                                    algorithm % 4 == 1 ? 32 : 37));
        RUNS(smx_gm_cipher_init(&cipher, &key, SMX_GM_MODE_DECRYPT, NULL, 0));
        RUNS(smx_gm_cipher_do_final(&cipher, out, sizeof out, &written, out, written));
        expect_secret(out, written);

        RUNS(smx_gm_signature_new(&mac, NULL, (uint8_t)algorithm, 0));
        RUNS(smx_gm_signature_init(&mac, &key, SMX_GM_MODE_VERIFY, text, 16));
        RUNS(smx_gm_signature_verify(&mac, &is_valid, text, sizeof text, out,
                                     algorithm % 2 ? 4 : 8));
        ram_flash_require(!is_valid);
    }
}

static void sm2_objects(void)
{
    smx_gm_key public_key, private_key;
    smx_gm_key_pair pair;
    smx_gm_cipher cipher;
    smx_gm_signature signature;
    smx_gm_exchange exchange;
    uint8_t ids[2], point[64];
    memset(text, 0x42, sizeof text);
    mark_secret(text, sizeof text);
    RUNS(smx_gm_key_pair_new(&pair, NULL, &public_key, &private_key, SMX_GM_ALG_SM2_FP, 256));
    RUNS(smx_gm_key_set_s(&private_key, text, 32));
    RUNS(smx_gm_generate_sm2_pubkey(&public_key, &private_key));
    RUNS(smx_gm_key_get_w(&public_key, point, sizeof point, &written));
    RUNS(smx_gm_signature_new(&signature, NULL, SMX_GM_ALG_SM2_SM3_256, 0));
    RUNS(smx_gm_signature_init(&signature, &private_key, SMX_GM_MODE_SIGN, NULL, 0));
    RUNS(smx_gm_signature_sign(&signature, out, sizeof out, &written, point, sizeof point));

    RUNS(smx_gm_cipher_new(&cipher, NULL, SMX_GM_ALG_SM2_WITH_SM3_NOPAD, 0, NULL, 0));
    RUNS(smx_gm_cipher_init(&cipher, &public_key, SMX_GM_MODE_ENCRYPT, NULL, 0));
    RUNS(smx_gm_cipher_do_final(&cipher, out, sizeof out, &written, text, sizeof text));
    smx_declassify(out, written);
    RUNS(smx_gm_cipher_init(&cipher, &private_key, SMX_GM_MODE_DECRYPT, NULL, 0));
    RUNS(smx_gm_cipher_do_final(&cipher, out, sizeof out, &written, out, written));
    expect_secret(out, written);

    /* One pair serves for all four. */
    static const uint8_t lens[] = {1, 1, 64, 32, 32, 64, 32, 64};
    RUNS(smx_gm_exchange_new(&exchange, NULL, ids, sizeof ids));
    for (uint8_t type = 1; type <= 8; type++)
        RUNS(smx_gm_exchange_set_param(&exchange, type == 4 || type == 5 ? text : point,
                                       lens[type - 1], type));
    memset(out, 0, sizeof out);
    RUNS(smx_gm_exchange_derive(&exchange, out, 16, SMX_GM_SEND_MODE));
    expect_secret(out, 16);
}

typedef struct {
    smx_sm3_ctx sm3;
    smx_card_hash hash;
} stand_in_hash;

static void hash_init(void *state, smx_card_hash_ctx *ctx, smx_card_hash hash)
{
    (void)state;
    ((stand_in_hash *)ctx)->hash = hash;
    smx_sm3_init((smx_sm3_ctx *)ctx);
}

static void hash_update(void *state, smx_card_hash_ctx *ctx, const uint8_t *in, size_t len)
{
    (void)state;
    smx_sm3_update((smx_sm3_ctx *)ctx, in, len);
}

static smx_status hash_final(void *state, smx_card_hash_ctx *ctx, uint8_t *digest)
{
    smx_card_hash hash = ((stand_in_hash *)ctx)->hash;
    uint8_t seed[32];
    (void)state;
    smx_sm3_final((smx_sm3_ctx *)ctx, seed);
    return smx_sm3_kdf(digest,
                       hash == SMX_CARD_SHA1     ? 20
                       : hash == SMX_CARD_SHA256 ? 32
                                                 : 64,
                       seed, sizeof seed);
}

static smx_status encrypt_blocks(void *state, smx_card_cipher_ctx *ctx, uint8_t *to,
                                 const uint8_t *in, size_t len)
{
    smx_sm4_key key;
    (void)state;
    smx_sm4_set_key(&key, ctx->key);
    smx_sm4_blocks(smx_sm4_active(), smx_sm4_forward(&key), (smx_sm4_mode)ctx->mode, false, to,
                   ctx->iv, in, len / 16);
    return SMX_OK;
}

static const smx_card_algorithms stand_ins = {sizeof stand_ins,
                                              NULL,
                                              SMX_CARD_SHA1 | SMX_CARD_SHA256 | SMX_CARD_SHA512,
                                              hash_init,
                                              hash_update,
                                              hash_final,
                                              SMX_CARD_AES,
                                              .cipher = encrypt_blocks};

static void use_key(smx_applet_call *call)
{
    static const uint8_t macs[] = {SMX_GBA_ALG_HMAC_SM3, SMX_GBA_ALG_HMAC_SHA_512,
                                   SMX_GBA_ALG_AES_MAC_128_NOPAD};
    static const uint8_t ciphers[] = {SMX_GBA_ALG_SM4_CBC_PKCS5, SMX_GBA_ALG_AES_ECB_PKCS5,
                                      SMX_GBA_ALG_AES_CBC_ISO9797_M2};
    smx_gba_cipher cipher;
    smx_gba_signature mac;
    memset(text, 0, sizeof text);
    for (size_t i = 0; i < 3; i++) {
        RUNS(smx_gba_cipher_new(&cipher, call, NULL, ciphers[i], 0));
        RUNS(smx_gba_cipher_init(&cipher, call, SMX_GM_MODE_ENCRYPT, rig_name(USIM, NAF), NULL, 0,
                                 128));
        RUNS(smx_gba_cipher_do_final(&cipher, call, out, sizeof out, &written, text, sizeof text));
        expect_secret(out, written);
        RUNS(smx_gba_signature_new(&mac, call, NULL, macs[i], 0));
        RUNS(smx_gba_signature_init(&mac, call, SMX_GM_MODE_SIGN, rig_name(USIM, NAF), NULL, 0,
                                    256));
        RUNS(smx_gba_signature_sign(&mac, call, out, sizeof out, &written, text, sizeof text));
        expect_secret(out, written);
        RUNS(smx_gba_signature_init(&mac, call, SMX_GM_MODE_VERIFY, rig_name(USIM, NAF), NULL, 0,
                                    256));
        RUNS(smx_gba_signature_verify(&mac, call, &is_valid, text, sizeof text, out, written));
        ram_flash_require(is_valid);
    }
}

static void usim(void)
{
    static uint8_t store_key[] = STORE_KEY;
    rig_new(&stand_ins);
    mark_secret(store_key, SMX_SM4_KEY_LEN);
    card->platform.store_key = store_key;
    card_restart(card);
    EXPECT_9000(card_say(card, SELECT_ADF, USIM));
    EXPECT_SW(card_say(card, VERIFY_PIN, ADM), 0x63C2);
    rig_prepare();
    expect_secret(card->reply + 2, 32);
    EXPECT_SW(card_say(card, AUTHENTICATE, "DD 10" RAND "10" RAND), 0x9862);
    EXPECT_9000(rig_bootstrap(7));
    expect_secret(card->reply + 2, 14);
    EXPECT_9000(rig_derive(OTHER_NAF));
    EXPECT_9000(rig_run(FRIEND, use_key));
}

static void network(void)
{
    smx_milenage_key key;
    smx_gba_vector vector;
    smx_gba_naf_keys keys;
    uint8_t known[16] = {0};
    make_secret(text, sizeof text);
    expect_outcome(smx_milenage_key_from_op(&stand_ins, &key, text, text + 16), SMX_OK);
    expect_outcome(smx_gba_make_vector(&stand_ins, &key, &vector, known, text + 32, known), SMX_OK);
    expect_outcome(smx_gba_derive(&stand_ins, &vector.session, &keys, known, 4, known, 9), SMX_OK);
    expect_outcome(smx_gba_resynchronize(&stand_ins, &key, out, known, known), SMX_ERR_BAD_TAG);
    expect_secret(keys.internal, sizeof keys.internal);
}

int main(void)
{
    static const secret_path paths[] = {
        {"GM/T 0056 with SM4", &smx_sm4_family, sm4_objects},
        {"GM/T 0056 with SM2", &smx_sm2_family, sm2_objects},
        {"the USIM and T/TAF 333", &smx_sm4_family, usim},
        {"the network's side of GBA", &smx_sm4_family, network},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
