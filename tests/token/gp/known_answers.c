/* The recorded values, through the card and the host alike. */
#include "token/card/fixtures.h"
#include "token/gp/host.h"
#include "token/gp/rig.h"

static void expect_field(const vector_record *record, const char *name, const void *bytes,
                         size_t len)
{
    vector_field field = vector_bytes(record, name);
    test_context("%s", name);
    EXPECT(field.len == len);
    EXPECT_BYTES(bytes, field.bytes, len);
}

static scripted_rng giving(const vector_record *record, const char *name)
{
    vector_field field = vector_bytes(record, name);
    return (scripted_rng){field.bytes, .len = field.len};
}

static smx_sm2_private_key key_in(const vector_record *record, const char *name)
{
    smx_sm2_private_key key;
    EXPECT_OK(smx_sm2_private_key_from_bytes(&key, vector_bytes(record, name).bytes));
    return key;
}

/* The card accepts it, and it is what the record says. */
static void send_first_command(rig *bench, const vector_record *record)
{
    vector_field plain = vector_bytes(record, "command");
    EXPECT_9000(
        say(bench, smx_load_be32(plain.bytes), "%02X %02X", plain.bytes[5], plain.bytes[6]));
    expect_field(record, "protected", bench->sent, bench->sent_len);
}

static void check_scp02(const vector_record *record)
{
    smx_gp_key_set keys = {.version = 0x20};
    smx_gp_scp02_option option = (smx_gp_scp02_option)vector_number(record, "option");
    memcpy(keys.enc, vector_bytes(record, "key").bytes, 16);
    memcpy(keys.mac, keys.enc, 16);
    memcpy(keys.dek, keys.enc, 16);
    uint8_t check[3], cards[8], hosts[8];
    smx_key_check_value(keys.enc, check, 0);
    expect_field(record, "check_value", check, sizeof check);

    /* A first session brings the counter to 1. */
    rig *bench = rig_bare(32);
    EXPECT_9000(smx_gp_create_issuer(bench->card->card, NULL, &keys));
    EXPECT_OK(smx_gp_select(&bench->host, NULL, NULL));
    EXPECT_OK(smx_gp_scp02_open(&bench->host, &keys, SMX_GP_MAC, SMX_GP_SCP02_15));
    EXPECT_OK(smx_gp_store_data(&bench->host, 0xDF70, &(uint8_t){option == SMX_GP_SCP02_05}, 1));

    bench->card_script = giving(record, "card_challenge");
    bench->host_script = giving(record, "host_challenge");
    EXPECT_OK(smx_gp_scp02_open(&bench->host, &keys, SMX_GP_MAC_AND_ENCRYPTION, option));
    expect_field(record, "external_authenticate", bench->sent, bench->sent_len);
    const smx_channel *channel = &smx_host_of(&bench->host)->channel;
    expect_field(record, "s_enc", channel->enc, 16);
    expect_field(record, "s_mac", channel->mac, 16);
    expect_field(record, "s_dek", channel->dek, 16);
    expect_field(record, "next_icv", channel->chain, 16);

    smx_challenges challenges;
    memcpy(challenges.host, vector_bytes(record, "host_challenge").bytes, 8);
    memcpy(challenges.sequence, vector_bytes(record, "sequence").bytes, 2);
    memcpy(challenges.card, vector_bytes(record, "card_challenge").bytes, 6);
    smx_scp02_cryptograms(channel, cards, hosts, &challenges);
    expect_field(record, "card_cryptogram", cards, sizeof cards);
    send_first_command(bench, record);
    rig_free(bench);
}

TEST(scp02_gives_the_recorded_values)
{
    for_each_vector("gp_scp02", check_scp02);
}

static void check_receipt_key(const rig *bench, const vector_record *record, const uint8_t *receipt)
{
    uint8_t message[256] = {0}, mac[16];
    size_t len = bench->sent[4];
    smx_sm2_private_key ephemeral = key_in(record, "card_ephemeral");
    smx_sm4_mac_key key;
    memcpy(message, bench->sent + 5, len);
    len += parse_data(message + len, "5F49 41");
    EXPECT_OK(smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(&ephemeral), message + len, 65));
    smx_sm4_cmac_set_key(&key, vector_bytes(record, "receipt_key").bytes);
    EXPECT_OK(smx_sm4_mac(&key, mac, sizeof mac, message, len + 65));
    EXPECT_BYTES(receipt, mac, sizeof mac);
}

static void check_scp11(const vector_record *record)
{
    bool is_mutual = vector_optional(record, "host_static").bytes != NULL;
    smx_sm2_private_key card_key = key_in(record, "card_static"), host_key;
    smx_gp_scp11 how = {SMX_GP_MAC_AND_ENCRYPTION, .card_key = smx_sm2_public_key_of(&card_key)};
    uint8_t der[SMX_GP_MAX_CERTIFICATE_LEN];
    rig *bench = rig_new(32);
    enter(bench, ISSUER, 0);
    EXPECT_OK(smx_gp_put_key(
        &bench->host, &(smx_gp_key){1, is_mutual ? 0x11 : 0x13, .private_key = &card_key}, 0));
    if (is_mutual) {
        host_key = key_in(record, "host_static");
        smx_gp_certificate fields = {{1, {1}}, {1, {1}}, {1, {2}},
                                     20991231, 0,        *smx_sm2_public_key_of(&host_key)};
        EXPECT_OK(smx_gp_certificate_write(private_key(CA_KEY), der, sizeof der,
                                           &how.certificates_len, &fields, NULL));
        EXPECT_OK(put_public(bench, 1, SMX_GP_CA_KEY_ID, CA_KEY));
        how.host_key = &host_key;
        how.certificates = der;
    }
    bench->card_script = giving(record, "card_ephemeral");
    bench->host_script = giving(record, "host_ephemeral");
    EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
    const smx_channel *channel = &smx_host_of(&bench->host)->channel;
    expect_field(record, "control", bench->sent + 5, 15);
    expect_field(record, "receipt", channel->chain, 16);
    check_receipt_key(bench, record, channel->chain);
    if (is_mutual) {
        expect_field(record, "s_enc", channel->enc, 16);
        expect_field(record, "s_mac", channel->mac, 16);
        expect_field(record, "s_rmac", channel->reply_mac, 16);
        expect_field(record, "s_dek", channel->dek, 16);
        send_first_command(bench, record);

        vector_field data = vector_bytes(record, "reply_data");
        uint8_t reply[64];
        smx_message message = {memcpy(reply, data.bytes, data.len), data.len};
        smx_scp11_protect_reply(channel, &message, 0x9000);
        message.len += parse_data(reply + message.len, "9000");
        expect_field(record, "reply", reply, message.len);
        EXPECT_OK(smx_gp_unwrap(&bench->host, reply, &message.len));
        expect_field(record, "reply_data", reply, message.len);
    }
    rig_free(bench);
}

TEST(scp11_gives_the_recorded_values)
{
    for_each_vector("gp_scp11", check_scp11);
}

static void check_delegation(const vector_record *record)
{
    smx_sm2_private_key signer = key_in(record, "signer");
    const smx_sm2_public_key *verifier = smx_sm2_public_key_of(&signer);
    vector_field message = vector_bytes(record, "token_message"),
                 file = vector_bytes(record, "file");
    vector_field card_data = vector_bytes(record, "card_data"),
                 input = vector_bytes(record, "receipt_input");
    const uint8_t *receipt_key = vector_bytes(record, "receipt_key").bytes;
    smx_gp_request request = loading(FILE_1, DOMAIN_1);
    expect_field(record, "load_file", request.load_file.bytes, request.load_file.len);
    expect_field(record, "domain", request.domain.bytes, request.domain.len);
    uint8_t token[64], mac[16];
    EXPECT_OK(smx_gp_token_sign(&signer, token, &request, NULL));
    EXPECT_OK(smx_sm2_verify(verifier, token, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN,
                             message.bytes, message.len));

    rig *bench = rig_new(32);
    enter(bench, ISSUER, 0);
    EXPECT_OK(smx_gp_put_key(&bench->host, &(smx_gp_key){0x70, 1, .public_key = verifier}, 0));
    EXPECT_OK(smx_gp_put_key(&bench->host, &(smx_gp_key){0x71, 1, .sm4 = receipt_key}, 0));
    EXPECT_OK(smx_gp_store_data(&bench->host, 0x42, card_data.bytes, 1));
    EXPECT_OK(smx_gp_store_data(&bench->host, 0x45, card_data.bytes + 1, card_data.len - 1));
    EXPECT_OK(add_domain(bench, DOMAIN_1, SMX_GP_DELEGATED_MANAGEMENT));
    enter(bench, DOMAIN_1, 0);

    smx_gp_receipt receipt;
    smx_sm4_mac_key key;
    request.token = vector_bytes(record, "token").bytes;
    EXPECT_OK(smx_gp_load(&bench->host, &receipt, &request, NULL, 0, file.bytes, file.len));
    expect_field(record, "receipt", receipt.mac, sizeof receipt.mac);
    expect_field(record, "card_data", receipt.card_data, receipt.card_data_len);
    EXPECT_OK(smx_gp_receipt_verify(receipt_key, &receipt, &request));
    EXPECT_OK(smx_sm4_mac_set_key(&key, SMX_MAC_CBC, SMX_MAC_PADDING_ISO7816, receipt_key, NULL));
    EXPECT_OK(smx_sm4_mac(&key, mac, sizeof mac, input.bytes, input.len));
    EXPECT_BYTES(receipt.mac, mac, sizeof mac);
    rig_free(bench);
}

TEST(a_delegated_load_gives_the_recorded_values)
{
    for_each_vector("gp_delegation", check_delegation);
}

static void check_certificate(const vector_record *record)
{
    smx_sm2_private_key signer = key_in(record, "signer"), holder = key_in(record, "holder");
    const smx_sm2_public_key *ca = smx_sm2_public_key_of(&signer);
    vector_field der = vector_bytes(record, "certificate");
    smx_gp_certificate fields;
    EXPECT_OK(smx_gp_certificate_verify(ca, &fields, der.bytes, der.len, 1, 20991231));
    expect_field(record, "serial", fields.serial.bytes, fields.serial.len);
    expect_field(record, "issuer", fields.issuer.bytes, fields.issuer.len);
    expect_field(record, "subject", fields.subject.bytes, fields.subject.len);
    EXPECT(fields.expiry == vector_number(record, "expiry") && !fields.agreement_only);

    /* All but the signature comes out the same. */
    uint8_t again[SMX_GP_MAX_CERTIFICATE_LEN];
    size_t len;
    fields.key = *smx_sm2_public_key_of(&holder);
    EXPECT_OK(smx_gp_certificate_write(&signer, again, sizeof again, &len, &fields, NULL));
    EXPECT_BYTES(again + 3, der.bytes + 3, 3u + der.bytes[5] + 14);

    for (size_t i = 0; i < der.len; i++) {
        test_context("byte %zu", i);
        memcpy(again, der.bytes, der.len);
        again[i] ^= (uint8_t)(1 << i % 8);
        EXPECT(smx_gp_certificate_verify(ca, &fields, again, der.len, 1, 0) != SMX_OK);
        EXPECT_FILLED(&fields, 0, sizeof fields);
        EXPECT(smx_gp_certificate_read(&fields, der.bytes, i) != SMX_OK);
    }
}

TEST(the_recorded_certificate_verifies_and_no_change_to_it_does)
{
    for_each_vector("gp_certificate", check_certificate);
}

/* The image is that of rig_furnished(16), as the first release wrote it. Never make it again. */
TEST(a_card_of_version_1_still_works)
{
    const char *source = getenv("SMX_SOURCE_DIR");
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/tests/token/gp/version-1.flash",
                   source != NULL ? source : ".");
    rig *bench = rig_bare(16);
    ram_flash *flash = bench->card->flash;
    FILE *file = fopen(path, "rb");
    EXPECT(file != NULL && fread(flash->bytes, 1, flash->len, file) == flash->len &&
           fclose(file) == 0);
    card_restart(bench->card);

    EXPECT_OK(try_select(bench, APP_1));
    EXPECT_REPLY(bench->card, raw(bench, "80020000"), "");
    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC);
    enter(bench, ISSUER, 0);
    EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
    EXPECT_REPLY(bench->card, say(bench, 0x80CA00C1, " "), "C102 0004");
    EXPECT_REPLY(bench->card, say(bench, 0x80F24002, "4F00"),
                 "E321 4F05" APP_1 "9F7001 07 C503 000000 C405" FILE_1 "CC08" ISSUER
                 "E323 4F05" DOMAIN_1 "9F7001 07 C503 E00000 C407 A0000001515350 CC08" ISSUER);

    smx_gp_request request = with_token(loading("F000000011", DOMAIN_1), TOKEN_KEY);
    smx_gp_receipt receipt;
    smx_gp_dap dap;
    enter(bench, DOMAIN_1, 1);
    EXPECT_OK(smx_gp_dap_sign(private_key(DAP_KEY), &dap, &request.domain, request.hash, NULL));
    EXPECT_OK(smx_gp_load(&bench->host, &receipt, &request, &dap, 1, (const uint8_t *)"abc", 3));
    EXPECT_OK(smx_gp_receipt_verify(RECEIPT_KEY, &receipt, &request));
    rig_free(bench);
}
