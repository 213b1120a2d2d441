#include "sm4/sm4.h"
#include "support/constant_time.h"

/* Between them these take every shape of pass on every kernel. */
static const size_t block_counts[] = {1, 3, 7, 11, 15, 20, 31, 45, 64, 70, 90, 130, 340};

static uint8_t raw_key[32], data[16 * 340 + 16], tag[16];
static const uint8_t iv[16] = {1, 2, 3};

static void new_secrets(void)
{
    make_secret(raw_key, sizeof raw_key);
    make_secret(data, sizeof data);
}

static void plain_modes(void)
{
    smx_sm4_key key;
    new_secrets();
    smx_sm4_set_key(&key, raw_key);
    for (size_t i = 0; i < SMX_COUNT(block_counts); i++) {
        size_t len = 16 * block_counts[i];
        expect_outcome(smx_sm4_ecb_encrypt(&key, data, data, len), SMX_OK);
        expect_outcome(smx_sm4_cbc_decrypt(&key, data, iv, data, len), SMX_OK);
        expect_secret(data + len - 16, 16);
        smx_sm4_ctr(&key, data, iv, data, len + 5);
        smx_sm4_cfb_decrypt(&key, data, iv, data, len + 5);
    }
    expect_outcome(smx_sm4_cbc_encrypt(&key, data, iv, data, 48), SMX_OK);
    smx_sm4_cfb_encrypt(&key, data, iv, data, 37);
    smx_sm4_cfb8_encrypt(&key, data, iv, data, 20);
    smx_sm4_cfb8_decrypt(&key, data, iv, data, 20);
    smx_sm4_ofb(&key, data, iv, data, 37);

    /* With public data, only the key can carry the mark through the rounds. */
    smx_sm4_encrypt_block(&key, tag, iv);
    expect_secret(tag, 16);
}

static void padding(void)
{
    smx_sm4_key key;
    size_t written;
    new_secrets();
    smx_sm4_set_key(&key, raw_key);
    for (smx_padding kind = SMX_PADDING_PKCS7; kind <= SMX_PADDING_ZERO; kind++) {
        expect_outcome(smx_sm4_encrypt(&key, data, 32, &written, SMX_SM4_CBC, kind, iv, data, 21),
                       SMX_OK);
        expect_outcome(smx_sm4_decrypt(&key, data, 32, &written, SMX_SM4_CBC, kind, iv, data, 32),
                       SMX_OK);
    }
    memset(data, 0x55, 16);
    expect_outcome(smx_sm4_ecb_encrypt(&key, data, data, 16), SMX_OK);
    for (smx_padding kind = SMX_PADDING_PKCS7; kind <= SMX_PADDING_ISO7816; kind++)
        expect_outcome(smx_sm4_decrypt(&key, tag, 16, &written, SMX_SM4_ECB, kind, NULL, data, 16),
                       SMX_ERR_BAD_PADDING);
}

static void xts(void)
{
    smx_sm4_xts_key key;
    new_secrets();
    for (size_t i = 0; i < SMX_COUNT(block_counts); i++) {
        for (smx_xts_standard standard = SMX_XTS_GB_T_17964; standard <= SMX_XTS_IEEE_1619;
             standard++) {
            expect_outcome(smx_sm4_xts_set_key(&key, standard, raw_key), SMX_OK);
            expect_outcome((i % 2 ? smx_sm4_xts_encrypt : smx_sm4_xts_decrypt)(
                               &key, data, iv, data, 16 * block_counts[i] + i),
                           SMX_OK);
        }
    }
    expect_secret(data, 16);
}

/* An IV of 13 bytes goes through GHASH, which makes the counter secret too. */
static void gcm(void)
{
    smx_sm4_gcm_key key;
    smx_sm4_gcm_ctx ctx;
    new_secrets();
    smx_sm4_gcm_set_key(&key, raw_key);
    for (size_t i = 0; i < SMX_COUNT(block_counts); i++) {
        size_t len = 16 * block_counts[i] - i, iv_len = 12 + i % 2;
        expect_outcome(smx_sm4_gcm_seal(&key, data, tag, 16, iv, iv_len, raw_key, 2 * i, data, len),
                       SMX_OK);
        expect_secret(tag, 16);
        expect_outcome(smx_sm4_gcm_open(&key, data, tag, 16, iv, iv_len, raw_key, 2 * i, data, len),
                       SMX_OK);
    }
    expect_outcome(smx_sm4_gcm_init(&ctx, &key, iv, 13), SMX_OK);
    expect_outcome(smx_sm4_gcm_update_aad(&ctx, raw_key, 21), SMX_OK);
    expect_outcome(smx_sm4_gcm_open_update_unverified(&ctx, data, data, 7), SMX_OK);
    expect_outcome(smx_sm4_gcm_open_update_unverified(&ctx, data, data, 100), SMX_OK);
    expect_outcome(smx_sm4_gcm_open_final(&ctx, tag, 13), SMX_ERR_BAD_TAG);
}

static void ccm(void)
{
    smx_sm4_key key;
    new_secrets();
    smx_sm4_set_key(&key, raw_key);
    expect_outcome(smx_sm4_ccm_seal(&key, data, tag, 16, iv, 12, raw_key, 21, data, 53), SMX_OK);
    expect_secret(tag, 16);
    expect_outcome(smx_sm4_ccm_open(&key, data, tag, 16, iv, 12, raw_key, 21, data, 53), SMX_OK);
    expect_outcome(smx_sm4_ccm_open(&key, data, tag, 16, iv, 12, raw_key, 20, data, 53),
                   SMX_ERR_BAD_TAG);
}

static void macs(void)
{
    smx_sm4_mac_key key;
    new_secrets();
    for (smx_mac_algorithm algorithm = SMX_MAC_CBC; algorithm <= SMX_MAC_CBCR; algorithm++) {
        bool two_keys = algorithm >= SMX_MAC_EMAC && algorithm <= SMX_MAC_MACDES;
        smx_mac_padding method = algorithm == SMX_MAC_CMAC || algorithm >= SMX_MAC_TRCBC ? 4 : 2;
        expect_outcome(
            smx_sm4_mac_set_key(&key, algorithm, method, raw_key, two_keys ? raw_key + 16 : NULL),
            SMX_OK);
        expect_outcome(smx_sm4_mac(&key, tag, 8, data, 32), SMX_OK);
        expect_secret(tag, 8);
        expect_outcome(smx_sm4_mac_verify(&key, tag, 8, data, 33), SMX_ERR_BAD_TAG);
    }
}

int main(void)
{
    static const secret_path paths[] = {
        {"plain modes", &smx_sm4_family, plain_modes},
        {"padding", &smx_sm4_family, padding},
        {"XTS", &smx_sm4_family, xts},
        {"GCM", &smx_sm4_family, gcm},
        {"GHASH", &smx_ghash_family, gcm},
        {"CCM", &smx_sm4_family, ccm},
        {"MACs", &smx_sm4_family, macs},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
