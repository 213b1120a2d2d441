/* Digests, CBC-MAC and HMAC, checked against libcrypto and the engine. */
#include <openssl/hmac.h>

#include "token/skf/fixture.h"

typedef struct {
    ULONG (*update)(HANDLE, BYTE *, ULONG);
    ULONG (*whole)(HANDLE, BYTE *, ULONG, BYTE *, ULONG *);
    ULONG (*final)(HANDLE, BYTE *, ULONG *);
} functions;

static const functions digest = {SKF_DigestUpdate, SKF_Digest, SKF_DigestFinal};
static const functions cbc_mac = {SKF_MacUpdate, SKF_Mac, SKF_MacFinal};
static const functions hmac = {SKFX_HMACUpdate, SKFX_HMAC, SKFX_HMACFinal};

static const ULONG lens[] = {0, 16, 16, 32, 48, 64, 112, 128, 224, 240, 1008, 70000};
static BYTE message[70000];

/* Feeds `message` in random pieces, asking for the size on the way, and closes the handle. */
static void expect_result_of(const functions *with, HANDLE handle, ULONG len, const BYTE *expected,
                             ULONG size)
{
    BYTE out[32], *in = message;
    ULONG out_len = 0;
    bool has_final = random_below(2);
    for (size_t updates = random_below(4) + has_final; updates > 0; updates--) {
        ULONG piece_len = has_final && updates == 1 ? len : random_below(smx_min(len, 40) + 1);
        EXPECT_SKF(with->update(handle, in, piece_len));
        in += piece_len;
        len -= piece_len;
    }
    EXPECT_SKF(with->whole(handle, in, len, NULL, &out_len));
    EXPECT(out_len-- == size);
    EXPECT_SAR(with->whole(handle, in, len, out, &out_len), SAR_BUFFER_TOO_SMALL);
    EXPECT_SKF(has_final ? with->final(handle, out, &out_len)
                         : with->whole(handle, in, len, out, &out_len));
    EXPECT_BYTES(out, expected, size);
    EXPECT_SAR(with->update(handle, message, 16), SAR_NOTINITIALIZEERR);
    EXPECT_SKF(SKF_CloseHandle(handle));
}

static void check_digests(DEVHANDLE device, ULONG algorithm, const EVP_MD *reference)
{
    HANDLE handles[SMX_COUNT(lens)];
    BYTE expected[32];
    random_fill(message, sizeof message);
    for (size_t i = 0; i < SMX_COUNT(lens); i++)
        EXPECT_SKF(SKF_DigestInit(device, algorithm, NULL, NULL, 0, &handles[i]));
    for (size_t i = 0; i < SMX_COUNT(lens); i++) {
        EXPECT(EVP_Digest(message, lens[i], expected, NULL, reference, NULL));
        expect_result_of(&digest, handles[i], lens[i], expected, EVP_MD_size(reference));
    }
}

TEST(many_digests_run_at_once)
{
    DEVHANDLE device = connect_device();
    HANDLE handle;
    check_digests(device, SGD_SM3, EVP_sm3());
    check_digests(device, SGD_SHA256, EVP_sha256());
    EXPECT_SAR(SKF_DigestInit(device, SGD_SHA1, NULL, NULL, 0, &handle), SAR_NOTSUPPORTYETERR);
    EXPECT_SAR(SKF_DigestInit(device, SGD_SM3_HMAC, NULL, NULL, 0, &handle), SAR_NOTSUPPORTYETERR);
    make_soft_token("legacy", SMX_CARD_LEGACY);
    check_digests(connect_to("legacy"), SGD_SHA1, EVP_sha1());
}

TEST(a_digest_starts_with_z_only_if_there_is_an_id)
{
    DEVHANDLE device = connect_device();
    ECCPUBLICKEYBLOB keys[] = {new_sm2_pair().public_blob, new_sm2_pair().public_blob};
    BYTE expected[32];
    HANDLE handle;
    for (size_t i = 0; i < 6; i++) {
        ECCPUBLICKEYBLOB *blob = &keys[i / 2 % 2];
        smx_sm2_public_key key = key_of_blob(blob);
        smx_sm3_ctx hash;
        EXPECT_OK(smx_sm2_digest_init(&key, &hash, TEXT("Alice!"), 1 + i));
        smx_sm3_update(&hash, message, 10);
        smx_sm3_final(&hash, expected);
        EXPECT_SKF(SKF_DigestInit(device, SGD_SM3, blob, TEXT("Alice!"), 1 + i, &handle));
        expect_result_of(&digest, handle, 10, expected, 32);
    }
    keys[0].XCoordinate[63] ^= 1;
    for (int again = 0; again < 2; again++)
        EXPECT_SAR(SKF_DigestInit(device, SGD_SM3, keys, TEXT("A"), 1, &handle), SAR_INDATAERR);
    EXPECT_SAR(SKF_DigestInit(device, SGD_SM3, NULL, TEXT("A"), 1, &handle), SAR_INVALIDPARAMERR);
    EXPECT_SAR(SKF_DigestInit(device, SGD_SM3, keys + 1, message, 8192, &handle), SAR_INDATALENERR);
    smx_sm3(expected, message, 10);
    EXPECT_SKF(SKF_DigestInit(device, SGD_SM3, keys, TEXT("A"), 0, &handle));
    expect_result_of(&digest, handle, 10, expected, 32);
}

static void check_cbc_macs(HANDLE key, const smx_sm4_key *reference, size_t count)
{
    static BYTE chain[sizeof message];
    for (size_t i = 1; i < count; i++) {
        BLOCKCIPHERPARAM param = {.IVLen = i % 2 * 16, .PaddingType = 77, .FeedBitLen = 77};
        HANDLE mac;
        random_fill(param.IV, param.IVLen);
        EXPECT_OK(smx_sm4_cbc_encrypt(reference, chain, param.IV, message, lens[i]));
        EXPECT_SKF(SKF_MacInit(key, &param, &mac));
        expect_result_of(&cbc_mac, mac, lens[i], chain + lens[i] - 16, 16);
    }
}

TEST(the_mac_is_the_last_block_of_cbc)
{
    DEVHANDLE device = connect_device();
    BLOCKCIPHERPARAM param = {0};
    HANDLE key, mac, newer;
    BYTE tag[16];
    ULONG len = sizeof tag;
    smx_sm4_key reference;
    random_fill(message, sizeof message);
    smx_sm4_set_key(&reference, message);
    EXPECT_SKF(SKF_SetSymmKey(device, message, SGD_SM4_ECB, &key));
    check_cbc_macs(key, &reference, SMX_COUNT(lens));
    narrow(device, 128);
    EXPECT_SKF(SKF_SetSymmKey(device, message, SGD_SM4_MAC, &key));
    check_cbc_macs(key, &reference, SMX_COUNT(lens) - 1);

    EXPECT_SAR(SKF_EncryptInit(key, param), SAR_NOTSUPPORTYETERR);
    EXPECT_SKF(SKF_MacInit(key, &param, &mac));
    EXPECT_SAR(SKF_MacFinal(mac, tag, &len), SAR_INDATALENERR);
    EXPECT_SKF(SKF_MacUpdate(mac, message, 17));
    EXPECT_SAR(SKF_MacFinal(mac, tag, &len), SAR_INDATALENERR);

    /* A newer operation takes the key over, and outlives the key's handle. */
    EXPECT_SKF(SKF_MacInit(key, &param, &newer));
    EXPECT_SAR(SKF_MacUpdate(mac, message, 15), SAR_NOTINITIALIZEERR);
    EXPECT_SKF(SKF_CloseHandle(mac));
    EXPECT_SKF(SKF_CloseHandle(key));
    smx_sm4_encrypt_block(&reference, tag, message);
    expect_result_of(&cbc_mac, newer, 16, tag, 16);
}

TEST(hmac_matches_libcrypto)
{
    static const ULONG algorithms[] = {SGD_SM3_HMAC, SGD_SHA256_HMAC, SGD_SM3, SGD_SHA256};
    session s = start_session();
    BYTE expected[32], tag[32];
    HANDLE key, mac;
    random_fill(message, sizeof message);
    for (size_t i = 0; i < SMX_COUNT(lens); i++) {
        ULONG algorithm = algorithms[i % 4], key_len = 64 - 5 * i, len = lens[i] - i / 2, size = 32;
        HMAC(i % 2 ? EVP_sha256() : EVP_sm3(), message, (int)key_len, message, len, expected, NULL);
        EXPECT_SKF(
            SKFX_ImportSymmKey(i % 3 ? s.device : s.container, algorithm, message, key_len, &key));
        EXPECT_SKF(SKFX_HMACInit(key, algorithm, &mac));
        expect_result_of(&hmac, mac, len, expected, 32);
        ULONG result =
            SKFX_ExtHMAC(s.device, algorithm, message, key_len, message, len, tag, &size);
        EXPECT_SAR(result, len < 65000 ? SAR_OK : SAR_INDATALENERR);
        EXPECT(result != SAR_OK || memcmp(tag, expected, 32) == 0);
    }
    EXPECT_SAR(SKFX_HMACInit(key, SGD_SM4_ECB, &mac), SAR_NOTSUPPORTYETERR);
}
