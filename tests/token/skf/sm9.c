/* SM9, with the engine as the key centre and the peer. */
#include "token/skf/fixture.h"

#define ALICE TEXT("Alice"), 5
#define BOB TEXT("Bob"), 3
#define HID SMX_SM9_HID_ENCRYPT

/* Points have the engine's 04 in front. */
static struct {
    smx_sm9_sign_master_key sign;
    smx_sm9_encrypt_master_key encrypt;
    smx_sm9_encrypt_user_key alice, bob;
    uint8_t sign_master[129], encrypt_master[65], alice_sign[65], alice_decrypt[129];
} centre;

static const smx_sm9_encrypt_public_key *encrypt_public(void)
{
    return smx_sm9_encrypt_public_key_of_master(&centre.encrypt);
}

static BYTE *put32(BYTE *out, uint32_t value)
{
    smx_store_be32(out, value);
    return out + 4;
}

static BYTE *put_point(BYTE *out, const uint8_t *point, size_t len)
{
    return mempcpy(put32(put32(out, 4), 256), point, len);
}

static void import_user_key(session s, ULONG kind, const uint8_t *key, size_t len,
                            const uint8_t *master, size_t master_len)
{
    BYTE temporary[64], value[16], envelope[512];
    smx_sm9_encrypt_public_key recipient;
    smx_sm4_key sm4;
    BYTE *encrypted = put32(put32(put32(envelope, 1), SGD_SM4_ECB), 256);
    EXPECT_SKF(SKFX_GenSM9EncMasterKeyPair(s.application, temporary));
    BYTE *end = put_point(put_point(encrypted + len, master, master_len), temporary, 64);
    end = mempcpy(put32(end, 5), ALICE);
    EXPECT_OK(smx_sm9_encrypt_public_key_from_bytes(&recipient, temporary, 64));
    EXPECT_OK(smx_sm9_encapsulate(&recipient, value, 16, end, ALICE, HID, NULL));
    smx_sm4_set_key(&sm4, value);
    EXPECT_OK(smx_sm4_ecb_encrypt(&sm4, encrypted, key, len));
    EXPECT_SAR(SKFX_ImportSM9UserKey(s.container, 0x100 + kind, envelope, end + 64 - envelope),
               SAR_INVALIDPARAMERR);
    EXPECT_SKF(SKFX_ImportSM9UserKey(s.container, kind, envelope, end + 64 - envelope));
}

/* The container is Alice's. */
static session start_sm9_session(void)
{
    session s = start_session();
    smx_sm9_sign_user_key signer;
    EXPECT_OK(smx_sm9_sign_master_key_generate(&centre.sign, NULL));
    EXPECT_OK(smx_sm9_encrypt_master_key_generate(&centre.encrypt, NULL));
    EXPECT_OK(smx_sm9_sign_extract(&centre.sign, &signer, ALICE, SMX_SM9_HID_SIGN));
    EXPECT_OK(smx_sm9_encrypt_extract(&centre.encrypt, &centre.alice, ALICE, HID));
    EXPECT_OK(smx_sm9_encrypt_extract(&centre.encrypt, &centre.bob, BOB, HID));
    EXPECT_OK(smx_sm9_sign_public_key_to_bytes(smx_sm9_sign_public_key_of_user(&signer),
                                               centre.sign_master));
    EXPECT_OK(smx_sm9_encrypt_public_key_to_bytes(encrypt_public(), centre.encrypt_master));
    EXPECT_OK(smx_sm9_sign_user_key_to_bytes(&signer, centre.alice_sign));
    EXPECT_OK(smx_sm9_encrypt_user_key_to_bytes(&centre.alice, centre.alice_decrypt));
    import_user_key(s, 1, centre.alice_sign + 1, 64, centre.sign_master + 1, 128);
    import_user_key(s, 3, centre.alice_decrypt + 1, 128, centre.encrypt_master + 1, 64);
    EXPECT_SKF(SKFX_ImportSM9MasterPublicKey(s.application, FALSE, centre.encrypt_master + 1, 64));
    return s;
}

static void expect_alice_signed(const BYTE signature[96], const BYTE digest[32])
{
    uint8_t raw[97];
    memcpy(raw, signature, 32);
    raw[32] = 4;
    memcpy(raw + 33, signature + 32, 64);
    EXPECT_OK(smx_sm9_verify(smx_sm9_sign_public_key_of_master(&centre.sign), raw, ALICE,
                             SMX_SM9_HID_SIGN, digest, 32));
}

TEST(sm9_signs_and_verifies)
{
    session s = start_sm9_session();
    BYTE digest[32], signature[96], out[128], *master = centre.sign_master + 1;
    ULONG len = sizeof out;
    random_fill(digest, sizeof digest);
    EXPECT_SKF(SKFX_ExtSM9Sign(s.device, master, centre.alice_sign + 1, digest, signature));
    expect_alice_signed(signature, digest);
    EXPECT_SKF(SKFX_SM9SignData(s.container, digest, signature));
    expect_alice_signed(signature, digest);
    EXPECT_SKF(SKFX_SM9Verify(s.application, master, ALICE, digest, signature));
    EXPECT_SAR(SKFX_SM9Verify(s.application, NULL, ALICE, digest, signature), SAR_KEYNOTFOUNTERR);
    EXPECT_SAR(SKFX_ImportSM9MasterPublicKey(s.application, TRUE, master, 64), SAR_INDATALENERR);
    EXPECT_SKF(SKFX_ImportSM9MasterPublicKey(s.application, TRUE, master, 128));
    EXPECT_SKF(SKFX_SM9Verify(s.application, NULL, ALICE, digest, signature));
    EXPECT_SAR(SKFX_SM9Verify(s.application, NULL, BOB, digest, signature), SAR_FAIL);

    EXPECT_SKF(SKFX_ExportSM9MasterPublicKey(s.application, TRUE, out, &len));
    EXPECT_BYTES(out, master, 128);
    EXPECT_SKF(SKFX_ExportSM9MasterPublicKey(s.application, FALSE, out, &len));
    EXPECT(len == 64);
    EXPECT_BYTES(out, centre.encrypt_master + 1, 64);
    EXPECT_SKF(SKF_ExportPublicKey(s.container, TRUE, out, &len));
    EXPECT(len == 5 && memcmp(out, ALICE) == 0);
    EXPECT_SKF(SKF_GetContainerType(s.container, &len));
    EXPECT(len == SKFX_CONTAINER_SM9);
}

TEST(sm9_encrypts_in_every_mode)
{
    static const struct {
        ULONG id, c2_len;
        smx_sm9_form form;
    } modes[] = {{SGD_SM9_3_KDF, 20, SMX_SM9_STREAM},
                 {SGD_SM9_3_ECB, 32, SMX_SM9_SM4_ECB},
                 {SGD_SM9_3_CBC, 32, SMX_SM9_SM4_CBC},
                 {SGD_SM9_3_CFB, 20, SMX_SM9_SM4_CFB},
                 {SGD_SM9_3_OFB, 20, SMX_SM9_SM4_OFB}};
    session s = start_sm9_session();
    BYTE plain[20], iv[16], sealed[136], back[3][32];
    for (size_t i = 0; i < SMX_COUNT(modes); i++) {
        BYTE *master = i % 2 ? centre.encrypt_master + 1 : NULL;
        ULONG len, iv_len = i < 2 ? 0 : 16, back_len;
        size_t written;
        random_fill(plain, sizeof plain);
        random_fill(iv, sizeof iv);
        EXPECT_SKF(SKFX_SM9Encrypt(s.application, modes[i].id, master, ALICE, iv, iv_len, plain, 20,
                                   NULL, &len));
        EXPECT(len == 104 + modes[i].c2_len);
        EXPECT_SKF(SKFX_SM9Encrypt(s.application, modes[i].id, master, ALICE, iv, iv_len, plain, 20,
                                   sealed, &len));
        EXPECT_OK(smx_sm9_decrypt_parts(&centre.alice, back[0], 32, &written,
                                        &(smx_sm9_cipher){modes[i].form, 0, iv}, ALICE, sealed + 4,
                                        64, sealed + 68, sealed + 104, len - 104));
        EXPECT_SKF(SKFX_SM9Decrypt(s.container, iv, iv_len, sealed, len, NULL, &back_len));
        EXPECT_SKF(SKFX_SM9Decrypt(s.container, iv, iv_len, sealed, len, back[1], &back_len));
        EXPECT_SKF(SKFX_ExtSM9Decrypt(s.device, centre.alice_decrypt + 1, ALICE, iv, iv_len, sealed,
                                      len, back[2], &back_len));
        EXPECT(written == 20 && back_len == 20);
        for (size_t j = 0; j < SMX_COUNT(back); j++)
            EXPECT_BYTES(back[j], plain, 20);
        sealed[104] ^= 1;
        EXPECT_SAR(SKFX_SM9Decrypt(s.container, iv, iv_len, sealed, len, back[1], &back_len),
                   SAR_FAIL);
    }
}

TEST(sm9_encapsulates_session_keys)
{
    session s = start_sm9_session();
    BYTE package[64], value[16];
    HANDLE key;
    for (int given = 0; given < 2; given++) {
        EXPECT_SKF(SKFX_SM9KeyEncapsulate(s.application, SGD_SM4_CBC,
                                          given ? centre.encrypt_master + 1 : NULL, BOB, package,
                                          &key));
        EXPECT_OK(smx_sm9_decapsulate(&centre.bob, value, 16, BOB, package, 64));
        expect_key(key, value, 16);
    }
    EXPECT_OK(smx_sm9_encapsulate(encrypt_public(), value, 16, package, ALICE, HID, NULL));
    EXPECT_SKF(SKFX_SM9KeyDecapsulate(s.container, SGD_SM4_CBC, package, &key));
    expect_key(key, value, 16);
    EXPECT_SKF(SKF_ImportSessionKey(s.container, SGD_SM4_CBC, package, 64, &key));
    expect_key(key, value, 16);
}

TEST(sm9_agreement_matches_the_engine_in_both_roles)
{
    session s = start_sm9_session();
    for (smx_sm9_role peer_role = SMX_SM9_INITIATOR; peer_role <= SMX_SM9_RESPONDER; peer_role++) {
        smx_sm9_exchange exchange;
        BYTE theirs[65], ours[64], shared[16];
        HANDLE agreement, key;
        EXPECT_OK(smx_sm9_exchange_start(&exchange, theirs, peer_role, encrypt_public(), ALICE, HID,
                                         NULL));
        if (peer_role == SMX_SM9_INITIATOR) {
            EXPECT_SKF(SKFX_SM9GenerateAgreementDataAndKey(s.container, SGD_SM4_ECB, theirs + 1,
                                                           BOB, ours, &key));
        } else {
            EXPECT_SKF(
                SKFX_SM9GenerateAgreementData(s.container, SGD_SM4_ECB, BOB, ours, &agreement));
            EXPECT_SKF(SKFX_SM9GenerateKey(agreement, theirs + 1, &key));
            EXPECT_SKF(SKF_CloseHandle(agreement));
        }
        EXPECT_OK(smx_sm9_exchange_derive(&exchange, shared, 16, NULL, &centre.bob, BOB, ALICE,
                                          ours, 64));
        expect_key(key, shared, 16);
    }
}
