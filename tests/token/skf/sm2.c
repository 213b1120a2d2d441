/* SM2, checked against the engine. */
#include "token/skf/fixture.h"

#define MESSAGE TEXT("a message to sign")
#define MESSAGE_LEN 17

static void align_left(BYTE field[64])
{
    memcpy(field, field + 32, 32);
    memset(field + 32, 0, 32);
}

TEST(a_signature_verifies_in_software_with_z_applied_once)
{
    session s = start_session();
    ECCPUBLICKEYBLOB key, exported;
    ECCSIGNATUREBLOB signature;
    BYTE digest[32];
    ULONG len = sizeof digest;
    HANDLE hash;
    EXPECT_SAR(SKF_ECCSignData(s.container, digest, 32, &signature), SAR_KEYNOTFOUNTERR);
    EXPECT_SKF(SKF_GenECCKeyPair(s.container, SGD_SM2_1, &key));
    EXPECT_SKF(SKF_DigestInit(s.device, SGD_SM3, &key, TEXT("1234567812345678"), 16, &hash));
    EXPECT_SKF(SKF_Digest(hash, MESSAGE, MESSAGE_LEN, digest, &len));
    EXPECT_SKF(SKF_ECCSignData(s.container, digest, 32, &signature));
    expect_signature(&signature, &key, MESSAGE, MESSAGE_LEN);
    EXPECT_SKF(SKF_ECCVerify(s.device, &key, digest, 32, &signature));

    EXPECT_SAR(SKF_ECCSignData(s.container, digest, 31, &signature), SAR_INDATALENERR);
    EXPECT_SAR(SKF_ECCVerify(s.device, &key, MESSAGE, MESSAGE_LEN, &signature), SAR_INDATALENERR);
    EXPECT_SAR(SKF_ExportPublicKey(s.container, TRUE, (BYTE *)&exported, &len),
               SAR_BUFFER_TOO_SMALL);
    EXPECT_SKF(SKF_ExportPublicKey(s.container, TRUE, (BYTE *)&exported, &len));
    EXPECT_BYTES(&exported, &key, sizeof key);
    EXPECT_SAR(SKF_ExportPublicKey(s.container, FALSE, (BYTE *)&exported, &len),
               SAR_KEYNOTFOUNTERR);
    EXPECT_SKF(SKF_ClearSecureState(s.application));
    EXPECT_SAR(SKF_ECCSignData(s.container, digest, 32, &signature), SAR_USER_NOT_LOGGED_IN);
}

TEST(every_way_to_sign_meets_every_way_to_verify)
{
    ULONG(*const signers[])
    (DEVHANDLE, PECCPRIVATEKEYBLOB, BYTE *, ULONG, PECCSIGNATUREBLOB) = {SKF_ExtECCSign,
                                                                         SKF_ExtECCSignSuper};
    ULONG(*const verifiers[])
    (DEVHANDLE, PECCPUBLICKEYBLOB, BYTE *, ULONG,
     PECCSIGNATUREBLOB) = {SKF_ECCVerify, SKF_ExtECCVerify, SKF_ExtECCVerifySuper};
    DEVHANDLE device = connect_device();
    for (size_t i = 0; i < 2 * SMX_COUNT(signers) * SMX_COUNT(verifiers); i++) {
        sm2_pair pair = new_sm2_pair();
        ECCSIGNATUREBLOB signature;
        BYTE digest[32];
        bool left = i % 2;
        test_context("case %zu", i);
        digest_for(digest, &pair.public_blob, MESSAGE, MESSAGE_LEN);
        if (left)
            align_left(pair.private_blob.PrivateKey);
        EXPECT_SKF(signers[i / 2 % 2](device, &pair.private_blob, digest, 32, &signature));
        expect_signature(&signature, &pair.public_blob, MESSAGE, MESSAGE_LEN);
        if (left) {
            align_left(signature.r);
            align_left(signature.s);
            align_left(pair.public_blob.XCoordinate);
            align_left(pair.public_blob.YCoordinate);
        }
        EXPECT_SKF(verifiers[i / 4](device, &pair.public_blob, digest, 32, &signature));
        digest[31] ^= 1;
        EXPECT_SAR(verifiers[i / 4](device, &pair.public_blob, digest, 32, &signature), SAR_FAIL);
        digest[31] ^= 1;
        signature.s[left ? 63 : 0] = 1; /* a number that does not fit is not cut to size */
        EXPECT_SAR(verifiers[i / 4](device, &pair.public_blob, digest, 32, &signature), SAR_FAIL);
        signature.s[left ? 63 : 0] = 0;
        pair.public_blob.BitLen = 512;
        EXPECT_SAR(verifiers[i / 4](device, &pair.public_blob, digest, 32, &signature),
                   SAR_MODULUSLENERR);
    }
}

TEST(external_keys_take_a_message_of_any_length_but_32)
{
    DEVHANDLE device = connect_device();
    ECCPRIVATEKEYBLOB private_key;
    ECCPUBLICKEYBLOB public_key;
    ECCSIGNATUREBLOB signature;
    memset(&private_key, 0xAA, sizeof private_key);
    EXPECT_SKF(SKFE_GenExtECCKey(device, &private_key, &public_key));
    EXPECT_FILLED(private_key.PrivateKey, 0, 32);
    EXPECT_SKF(SKF_ExtECCSign(device, &private_key, TEXT("hello world"), 11, &signature));
    expect_signature(&signature, &public_key, "hello world", 11);
    EXPECT_SKF(SKF_ExtECCVerify(device, &public_key, TEXT("hello world"), 11, &signature));
    EXPECT_SAR(SKF_ExtECCVerify(device, &public_key, TEXT("hello world"), 10, &signature),
               SAR_FAIL);
    EXPECT_SAR(SKF_ExtECCSignSuper(device, &private_key, TEXT("hello"), 5, &signature),
               SAR_INDATALENERR);
}

TEST(external_keys_encrypt_and_decrypt)
{
    DEVHANDLE device = connect_device();
    sm2_pair pair = new_sm2_pair();
    BYTE plain[300], back[300];
    ciphertext sealed;
    random_fill(plain, sizeof plain);
    for (int on_host = 0; on_host < 2; on_host++) {
        ULONG(*decrypt)
        (DEVHANDLE, PECCPRIVATEKEYBLOB, PECCCIPHERBLOB, BYTE *, ULONG *) =
            on_host ? SKF_ExtECCDecryptSuper : SKF_ExtECCDecrypt;
        ULONG len = 299;
        memset(&sealed, 0xAA, sizeof sealed);
        EXPECT_SKF((on_host ? SKF_ExtECCEncryptSuper : SKF_ExtECCEncrypt)(
            device, &pair.public_blob, plain, 300, &sealed.blob));
        EXPECT_FILLED(sealed.bytes + 464, 0xAA, sizeof sealed - 464);
        decrypt_with(&pair, back, &sealed, 300);
        EXPECT_BYTES(back, plain, 300);

        encrypt_to(&sealed, &pair.public_blob, plain, 300);
        memset(back, 0, sizeof back);
        EXPECT_SAR(decrypt(device, &pair.private_blob, &sealed.blob, back, &len),
                   SAR_BUFFER_TOO_SMALL);
        EXPECT_SKF(decrypt(device, &pair.private_blob, &sealed.blob, back, &len));
        EXPECT(len == 300);
        EXPECT_BYTES(back, plain, 300);
        sealed.blob.HASH[0] ^= 1;
        EXPECT_SAR(decrypt(device, &pair.private_blob, &sealed.blob, back, &len), SAR_FAIL);
    }
}

TEST(a_container_decrypts_with_its_encryption_key)
{
    session s = start_session();
    sm2_pair signing = import_sm2_pair(s.container, KEY_TYPE_SIGVER);
    sm2_pair own = import_sm2_pair(s.container, KEY_TYPE_ENCDEC), other = new_sm2_pair();
    ciphertext sealed, passed_on;
    BYTE back[MESSAGE_LEN];
    ULONG len = 0;
    encrypt_to(&sealed, &own.public_blob, MESSAGE, MESSAGE_LEN);
    EXPECT_SKF(SKF_ECCDecrypt(s.container, &sealed.blob, NULL, &len));
    EXPECT_SKF(SKF_ECCDecrypt(s.container, &sealed.blob, back, &len));
    EXPECT_BYTES(back, MESSAGE, MESSAGE_LEN);
    align_left(sealed.blob.XCoordinate);
    align_left(sealed.blob.YCoordinate);
    EXPECT_SKF(SKF_ECCPrvKeyDecrypt(s.container, &sealed.blob, back, &len));

    EXPECT_SKF(SKFE_ECCDigitalEnvelopTransform(s.device, s.container, &sealed.blob,
                                               &other.public_blob, &passed_on.blob));
    decrypt_with(&other, back, &passed_on, MESSAGE_LEN);
    EXPECT_BYTES(back, MESSAGE, MESSAGE_LEN);
    EXPECT_SAR(SKFE_ECCDigitalEnvelopTransform(NULL, s.container, &sealed.blob, &other.public_blob,
                                               &passed_on.blob),
               SAR_INVALIDHANDLEERR);

    encrypt_to(&sealed, &signing.public_blob, MESSAGE, MESSAGE_LEN);
    EXPECT_SAR(SKF_ECCDecrypt(s.container, &sealed.blob, back, &len), SAR_FAIL);
    EXPECT_SAR(SKFE_ECCDecryptSignKey(s.container, &sealed.blob, back, &len), SAR_KEYUSAGEERR);
    EXPECT_SAR(SKF_ImportPlainECCKeyPair(s.container, &own.private_blob, &other.public_blob,
                                         KEY_TYPE_ENCDEC),
               SAR_INDATAERR);
    EXPECT_SAR(SKF_ImportPlainECCKeyPair(s.container, &own.private_blob, &own.public_blob, 3),
               SAR_INVALIDPARAMERR);
}

TEST(the_signing_key_decrypts_on_a_token_made_for_that)
{
    session s = start_soft_session("lenient", SMX_CARD_SIGNING_KEY_DECRYPTS);
    sm2_pair signing = import_sm2_pair(s.container, KEY_TYPE_SIGVER);
    ciphertext sealed;
    BYTE back[2][MESSAGE_LEN];
    ULONG len = MESSAGE_LEN;
    encrypt_to(&sealed, &signing.public_blob, MESSAGE, MESSAGE_LEN);
    EXPECT_SKF(SKFE_ECCDecryptSignKey(s.container, &sealed.blob, back[0], &len));
    EXPECT_SKF(SKF_ECCDecryptSignKey(s.container, &sealed.blob, back[1], &len));
    EXPECT_BYTES(back[0], MESSAGE, MESSAGE_LEN);
    EXPECT_BYTES(back[1], MESSAGE, MESSAGE_LEN);
}

TEST(session_keys_travel_under_sm2)
{
    session s = start_session();
    sm2_pair own = import_sm2_pair(s.container, KEY_TYPE_ENCDEC);
    ciphertext sealed;
    BYTE value[32];
    HANDLE key;
    for (size_t len = 16; len <= 32; len += 16) {
        ULONG algorithm = len == 16 ? SGD_SM4_CBC : SGD_SM3_HMAC;
        memset(&sealed, 0xAA, sizeof sealed);
        EXPECT_SKF(
            SKF_ECCExportSessionKey(s.container, algorithm, &own.public_blob, &sealed.blob, &key));
        EXPECT(sealed.bytes[164 + len] == 0xAA);
        decrypt_with(&own, value, &sealed, len);
        expect_key(key, value, len);
        EXPECT_SAR(SKF_ImportSessionKey(s.container, algorithm, sealed.bytes, 163 + len, &key),
                   SAR_INDATALENERR);
        for (ULONG slack = 0; slack <= 76; slack += 4) { /* up to the length of an RSA block */
            EXPECT_SKF(SKF_ImportSessionKey(s.container, algorithm, sealed.bytes, 164 + len + slack,
                                            &key));
            expect_key(key, value, len);
            EXPECT_SKF(SKF_CloseHandle(key));
        }
    }
    sealed.bytes[164] ^= 1;
    EXPECT_SAR(SKF_ImportSessionKey(s.container, SGD_SM3_HMAC, sealed.bytes, 196, &key), SAR_FAIL);
}

TEST(agreement_matches_the_engine_in_both_roles)
{
    session s = start_session();
    sm2_pair own = import_sm2_pair(s.container, KEY_TYPE_ENCDEC), peer = new_sm2_pair();
    for (smx_sm2_role peer_role = SMX_SM2_INITIATOR; peer_role <= SMX_SM2_RESPONDER; peer_role++) {
        smx_sm2_exchange exchange;
        uint8_t point[65], shared[16];
        HANDLE agreement, key, again;
        EXPECT_OK(
            smx_sm2_exchange_start(&exchange, point, peer_role, &peer.key, TEXT("peer"), 4, NULL));
        ECCPUBLICKEYBLOB theirs = blob_of_point(point + 1), ours;
        if (peer_role == SMX_SM2_INITIATOR) {
            EXPECT_SKF(SKF_GenerateAgreementDataAndKeyWithECC(
                s.container, SGD_SM4_ECB, &peer.public_blob, &theirs, &ours, TEXT("token"), 5,
                TEXT("peer"), 4, &key));
        } else {
            EXPECT_SKF(SKF_GenerateAgreementDataWithECC(s.container, SGD_SM4_ECB, &ours,
                                                        TEXT("token"), 5, &agreement));
            EXPECT_SKF(SKF_GenerateKeyWithECC(agreement, &peer.public_blob, &theirs, TEXT("peer"),
                                              4, &key));
            EXPECT_SAR(SKF_GenerateKeyWithECC(agreement, &peer.public_blob, &theirs, TEXT("peer"),
                                              4, &again),
                       SAR_FAIL);
            EXPECT_SKF(SKF_CloseHandle(agreement));
        }
        smx_sm2_public_key ephemeral = key_of_blob(&ours);
        EXPECT_OK(smx_sm2_public_key_to_bytes(&ephemeral, point, SMX_SM2_POINT_UNCOMPRESSED));
        EXPECT_OK(smx_sm2_exchange_derive(&exchange, shared, 16, NULL,
                                          smx_sm2_public_key_of(&own.key), TEXT("token"), 5, point,
                                          65));
        expect_key(key, shared, 16);
        EXPECT_SKF(SKF_EncryptInit(key, (BLOCKCIPHERPARAM){0}));
    }
}
