/* Key derivation, checked against the engine. */
#include "token/skf/fixture.h"

static BYTE first[32], second[32], cookies[16];
static sm2_pair receiver;
static ciphertext wrapped[4];
static ECCCIPHERBLOB *outputs[] = {&wrapped[0].blob, &wrapped[1].blob, &wrapped[2].blob,
                                   &wrapped[3].blob};

static session start_vpn_session(void)
{
    random_fill(first, sizeof first);
    random_fill(second, sizeof second);
    random_fill(cookies, sizeof cookies);
    receiver = new_sm2_pair();
    return start_session();
}

/* Returns what follows the keys in `expected`. */
static const uint8_t *expect_keys(const HANDLE *keys, const ULONG *bits, size_t count,
                                  const uint8_t *expected, bool exported)
{
    for (size_t i = 0; i < count; expected += bits[i++] / 8) {
        BYTE value[64];
        if (bits[i] == 0) {
            EXPECT(keys[i] == NULL);
            continue;
        }
        expect_key(keys[i], expected, bits[i] / 8);
        if (exported) {
            decrypt_with(&receiver, value, &wrapped[i], bits[i] / 8);
            EXPECT_BYTES(value, expected, bits[i] / 8);
        }
    }
    return expected;
}

TEST(ike_leads_to_ipsec)
{
    session s = start_vpn_session();
    smx_ike_keys phase1;
    uint8_t phase2[48];
    smx_ike_derive(&phase1, first, 32, second, 20, cookies, cookies + 8);
    for (int exported = 0; exported < 2; exported++) {
        ECCPUBLICKEYBLOB *wrapping_key = exported ? &receiver.public_blob : NULL;
        ULONG ike_bits[] = {256, 256, 128}, ipsec_bits[] = {128, 256};
        HANDLE ike[3], ipsec[2];
        EXPECT_SKF(SKFX_GenKeyWithIKE(s.container, first, 32, second, 20, cookies, cookies + 8,
                                      SGD_SM3_HMAC, ike_bits, wrapping_key, ike,
                                      exported ? outputs : NULL));
        expect_keys(ike, ike_bits, 3, (uint8_t *)&phase1 + 32, exported);

        smx_ipsec_derive(phase2, 48, phase1.skeyid_d, SMX_IPSEC_ESP, cookies, second, 32, first,
                         16);
        EXPECT_SKF(SKFX_GenKeyWithIPSEC(ike[0], SMX_IPSEC_ESP, cookies, second, 32, first, 16,
                                        SGD_SM3, ipsec_bits, wrapping_key, ipsec, outputs));
        expect_keys(ipsec, ipsec_bits, 2, phase2, exported);

        BYTE block[16], expected[16];
        ULONG len = sizeof block;
        BLOCKCIPHERPARAM param = {{1, 2, 3}, 16, 0, 0};
        smx_sm4_key key;
        smx_sm4_set_key(&key, phase2);
        EXPECT_OK(smx_sm4_cbc_encrypt(&key, expected, param.IV, first, 16));
        EXPECT_SKF(SKF_EncryptInit(ipsec[0], param));
        EXPECT_SKF(SKF_Encrypt(ipsec[0], first, 16, block, &len));
        EXPECT_BYTES(block, expected, 16);
    }
}

TEST(tlcp_derives_the_keys_of_cbc_and_gcm_suites)
{
    session s = start_vpn_session();
    BYTE pre_master[48], master[48], block[128], ivs[2][16];
    HANDLE key, keys[4];
    random_fill(pre_master, sizeof pre_master);
    smx_tlcp_master_secret(master, pre_master, 48, first, second);
    smx_tlcp_key_block(block, sizeof block, master, first, second);
    EXPECT_SKF(SKFX_ImportSymmKey(s.container, SGD_SM3_HMAC, pre_master, 48, &key));
    for (int i = 0; i < 4; i++) {
        bool is_gcm = i % 2, exported = i / 2;
        ULONG mac_bits = is_gcm ? 0 : 256, bits[] = {mac_bits, mac_bits, 128, 128},
              iv_len = is_gcm ? 4 : 16;
        EXPECT_SKF(SKFX_GenKeyWithSSL(key, first, second, SGD_SM3_HMAC, bits, iv_len, ivs[0],
                                      ivs[1], exported ? &receiver.public_blob : NULL, keys,
                                      outputs));
        const uint8_t *expected = expect_keys(keys, bits, 4, block, exported);
        EXPECT_BYTES(ivs[0], expected, iv_len);
        EXPECT_BYTES(ivs[1], expected + iv_len, iv_len);
    }

    ULONG bits[] = {256, 256, 128, 128};
    EXPECT_SAR(
        SKFX_GenKeyWithSSL(key, first, second, SGD_SM4_ECB, bits, 0, NULL, NULL, NULL, keys, NULL),
        SAR_NOTSUPPORTYETERR);
    EXPECT_SKF(SKFX_ImportSymmKey(s.device, SGD_SM3_HMAC, pre_master, 48, &key));
    EXPECT_SAR(
        SKFX_GenKeyWithSSL(key, first, second, SGD_SM3_HMAC, bits, 0, NULL, NULL, NULL, keys, NULL),
        SAR_INVALIDHANDLEERR);
}
