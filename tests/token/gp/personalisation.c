/* PUT KEY, GET DATA, STORE DATA and the life cycle. */
#include "token/card/fixtures.h"
#include "token/gp/host.h"
#include "token/gp/rig.h"

#define ALGORITHMS "5A14 A503191918 A6022028 A7022028 A8022028 A90119"
#define EXPECT_SAID(bench, header, data, reply) \
    EXPECT_REPLY((bench)->card, say(bench, header, data), reply)

static rig *entered(void)
{
    rig *bench = rig_new(64);
    enter(bench, ISSUER, 0);
    return bench;
}

/* PUT KEY of RECEIPT_KEY, with the start of its field and the filler of its check value. */
static smx_sw put_sm4(rig *bench, uint32_t header, const char *lead, uint8_t filler)
{
    uint8_t sealed[16], check[16];
    char first[33], second[7];
    smx_sm4_key key;
    smx_sm4_set_key(&key, smx_host_of(&bench->host)->channel.dek);
    smx_sm4_encrypt_block(&key, sealed, RECEIPT_KEY);
    smx_sm4_set_key(&key, RECEIPT_KEY);
    smx_sm4_encrypt_block(&key, check, memset(check, filler, sizeof check));
    return say(bench, header, "%s %s 03 %s", lead, hex_of(first, sealed, 16),
               hex_of(second, check, 3));
}

static smx_sw put_zero_scalar(rig *bench)
{
    uint8_t d[32] = {0};
    char hex[65];
    smx_channel_seal_key(&smx_host_of(&bench->host)->channel, d, d, sizeof d);
    return say(bench, 0x80D80011, "01 B120 %s F00109 00", hex_of(hex, d, sizeof d));
}

TEST(the_issuer_is_made_once)
{
    rig *bench = rig_bare(32);
    smx_gp_key_set keys = *key_set(0);
    smx_aid selected, own = aid_of(APP_1);
    keys.version = 0x30;
    EXPECT_SW(smx_gp_create_issuer(bench->card->card, NULL, &keys), 0x6A80);
    EXPECT_SW(smx_applet_install(bench->card->card, &smx_gp_applet()->module, &own, NULL, 0),
              0x6A80);
    EXPECT(count_records(&bench->card->platform.store) == 3);
    EXPECT_9000(smx_gp_create_issuer(bench->card->card, &own, key_set(0)));
    EXPECT_SW(smx_gp_create_issuer(bench->card->card, NULL, key_set(1)), 0x6985);
    EXPECT_OK(smx_gp_select(&bench->host, &selected, NULL));
    EXPECT(smx_applet_aid_equal(&selected, &own));
    rig_free(bench);
}

TEST(a_key_set_is_added_and_replaced_whole)
{
    rig *bench = entered();
    smx_gp_key_set next = *key_set(1);
    REFUSED(bench, smx_gp_put_key_set(&bench->host, &next, 0), 0x6A80);
    REFUSED(bench, smx_gp_put_key_set(&bench->host, &next, 0x21), 0x6A88);
    EXPECT_SW(put_sm4(bench, 0x80D80001, "21 8910", 0), 0x6A80);
    EXPECT_SW(put_sm4(bench, 0x80D82001, "21 8910", 0), 0x6A80);
    EXPECT_SW(put_sm4(bench, 0x80D82001, "71 8910", 0), 0x6A80);
    next.version = 0x2F;
    EXPECT_OK(smx_gp_put_key_set(&bench->host, &next, 0x20));
    EXPECT_SAID(bench, 0x80CA00E0, " ", "E012 C004012F8910 C004022F8910 C004032F8910");
    EXPECT_SAID(bench, 0x80CA00C1, " ", "C102 0000");
    REFUSED(bench, smx_gp_scp02_open(&bench->host, key_set(0), SMX_GP_MAC, SMX_GP_SCP02_15),
            0x6A88);

    /* One key may take the place of its like, which keeps the counter. */
    next.version = 0;
    EXPECT_OK(smx_gp_scp02_open(&bench->host, &next, SMX_GP_MAC, SMX_GP_SCP02_15));
    EXPECT_9000(put_sm4(bench, 0x80D82F02, "2F 8910", 0));
    memcpy(next.mac, RECEIPT_KEY, 16);
    EXPECT_OK(smx_gp_scp02_open(&bench->host, &next, SMX_GP_MAC, SMX_GP_SCP02_15));
    EXPECT_SAID(bench, 0x80CA00C1, " ", "C102 0002");
    rig_free(bench);
}

TEST(a_key_has_two_forms_and_must_suit_its_place)
{
    rig *bench = entered();
    contents before = contents_of(bench->card);
    EXPECT_SW(put_sm4(bench, 0x80D80001, "71 8910", 1), 0x9485);
    EXPECT_SW(put_sm4(bench, 0x80D80001, "71 8810", 0), 0x9484);
    EXPECT_SW(put_sm4(bench, 0x80D80001, "70 8910", 0), 0x6A80);
    EXPECT_SW(put_sm4(bench, 0x80D80002, "71 8910", 0), 0x6A80);
    EXPECT_SW(put_sm4(bench, 0x80D80001, "71 89110F", 0), 0x6A80);
    EXPECT_SW(say(bench, 0x80D80010, "01 B041 04 '':64 F00109 00"), 0x6A80);
    EXPECT_SW(say(bench, 0x80D80010, " "), 0x6A80);
    REFUSED(bench, put_public(bench, 0x80, SMX_GP_CA_KEY_ID, CA_KEY), 0x6A80);
    REFUSED(bench, put_public(bench, 1, SMX_GP_SCP11A_KEY_ID, CA_KEY), 0x6A80);
    EXPECT_SW(put_zero_scalar(bench), 0x6A80);
    EXPECT(same(before, contents_of(bench->card)));

    EXPECT(put_sm4(bench, 0x80D80001, "71 8910", 0) == 0x9000 && bench->card->len == 4);
    EXPECT_9000(put_sm4(bench, 0x80D87101, "71 891110", 2));
    EXPECT_OK(add_domain(bench, DOMAIN_1, SMX_GP_SECURITY_DOMAIN));
    for (uint8_t version = 1; version <= 60; version++)
        EXPECT_OK(put_public(bench, version, SMX_GP_CA_KEY_ID, CA_KEY));
    REFUSED(bench, put_public(bench, 61, SMX_GP_CA_KEY_ID, CA_KEY), 0x6A84);
    EXPECT(say(bench, 0x80CA00E0, " ") == 0x9000 && bench->card->len == 4 + 64 * 6);

    enter(bench, DOMAIN_1, 0);
    REFUSED(bench, put_public(bench, SMX_GP_TOKEN_KEY_VERSION, 1, TOKEN_KEY), 0x6A80);
    EXPECT_SW(put_sm4(bench, 0x80D80001, "71 8910", 0), 0x6A80);
    rig_free(bench);
}

TEST(the_issuers_keys_open_a_domain_only_until_it_has_its_own)
{
    rig *bench = entered();
    smx_aid second = aid_of(APP_1);
    EXPECT_OK(add_domain(bench, DOMAIN_1, SMX_GP_SECURITY_DOMAIN));
    EXPECT_OK(add_domain(bench, APP_1, SMX_GP_SECURITY_DOMAIN));
    enter(bench, DOMAIN_1, 0);
    EXPECT_OK(smx_gp_put_key_set(&bench->host, key_set(1), 0));
    EXPECT_STATUS(smx_gp_scp02_open(&bench->host, key_set(0), SMX_GP_MAC, SMX_GP_SCP02_15),
                  SMX_ERR_BAD_CRYPTOGRAM);
    enter(bench, DOMAIN_1, 1);

    enter(bench, APP_1, 0);
    REFUSED(bench, smx_gp_set_status(&bench->host, &second, SMX_GP_PERSONALIZED), 0x6985);
    provision_scp11(bench);
    EXPECT_OK(smx_gp_set_status(&bench->host, &second, SMX_GP_PERSONALIZED));
    REFUSED(bench, smx_gp_scp02_open(&bench->host, key_set(0), SMX_GP_MAC, SMX_GP_SCP02_15),
            0x6A88);

    /* Under SCP11 a private key travels in CBC. */
    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC);
    uint8_t d[32];
    char text[65];
    smx_sm4_key dek;
    EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
    EXPECT_SW(say(bench, 0x80E29000, ALGORITHMS), 0x6985);
    EXPECT_OK(smx_sm2_private_key_to_bytes(private_key(STRANGE_KEY), d));
    smx_sm4_set_key(&dek, smx_host_of(&bench->host)->channel.dek);
    EXPECT_OK(smx_sm4_cbc_encrypt(&dek, d, (uint8_t[16]){0}, d, sizeof d));
    EXPECT_REPLY(bench->card, say(bench, 0x80D80111, "01 B120 %s F00109 00", hex_of(text, d, 32)),
                 "01");
    how.card_key = public_key(STRANGE_KEY);
    EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));

    static const smx_sm2_private_key wiped;
    EXPECT_STATUS(smx_gp_put_key(&bench->host, &(smx_gp_key){2, 0x11, .private_key = &wiped}, 0),
                  SMX_ERR_STATE);
    rig_free(bench);
}

TEST(tag_5a_is_written_once_and_read_by_anyone)
{
    static const char *const wrong[] = {"5A02 A900",   "5A03 A90118",   "5A06 A90119 A90119",
                                        "5A03 AA0119", "5A04 A6022030", "5A04 A90119A5"};
    rig *bench = rig_new(64);
    EXPECT_REPLY(bench->card, raw(bench, "80CA005A 00"), ALGORITHMS);
    EXPECT_SW(raw(bench, "80E28800 19 0070 16" ALGORITHMS), 0x6982);
    enter(bench, ISSUER, 0);
    for (size_t i = 0; i < SMX_COUNT(wrong); i++)
        EXPECT_SW(say(bench, 0x80E29000, "%s", wrong[i]), 0x6A80);
    EXPECT_9000(say(bench, 0x80E28800, "0070 16" ALGORITHMS));
    EXPECT_SW(say(bench, 0x80E28800, "0070 16" ALGORITHMS), 0x6985);
    EXPECT_OK(add_domain(bench, DOMAIN_1, SMX_GP_SECURITY_DOMAIN));
    enter(bench, DOMAIN_1, 0);
    EXPECT_9000(say(bench, 0x80E28000, "0070 FF0009 5A07 A90119 A6022028"));
    EXPECT_SAID(bench, 0x80CA005A, " ", "5A07 A90119 A6022028");
    rig_free(bench);
}

TEST(data_is_stored_with_its_last_block_or_not_at_all)
{
    rig *bench = entered();
    EXPECT_9000(say(bench, 0x80E21000, "42 03 010203 45 02"));
    EXPECT_SW(say(bench, 0x80CA0042, " "), 0x6A88);
    EXPECT_SW(say(bench, 0x80E29001, "0405"), 0x6A86);
    EXPECT_9000(say(bench, 0x80E21000, "42 03 010203 45 02"));
    EXPECT_SW(say(bench, 0x80E29002, "0405"), 0x6A86);
    EXPECT_SW(say(bench, 0x80E29000, "42 01 01 43 01 01"), 0x6A80);
    EXPECT_SW(say(bench, 0x80E29000, "42 11 '':17"), 0x6A80);
    EXPECT_SW(say(bench, 0x80E29000, "DF70 01 04"), 0x6A80);
    EXPECT_SW(say(bench, 0x80E28800, "0071 03 420101"), 0x6A80);
    EXPECT_SW(say(bench, 0x80E2E000, "42 01 01"), 0x6A86);
    EXPECT_SW(say(bench, 0x80CA0042, " "), 0x6A88);

    EXPECT_9000(say(bench, 0x80E21000, "42 03 010203 45 02"));
    EXPECT_9000(say(bench, 0x80E29001, "0405 CF 0A 'diversify!'"));
    EXPECT_SAID(bench, 0x80CA0042, " ", "42 03 010203");
    EXPECT_SAID(bench, 0x80CA0045, " ", "45 02 0405");
    EXPECT_SAID(bench, 0x80CA00C2, " ", "C2 02 0000");
    EXPECT_SW(say(bench, 0x80CA0066, " "), 0x6A88);
    EXPECT_9000(raw(bench, "80500000 08 1122334455667788 00"));
    EXPECT_BYTES(bench->card->reply, "diversify!\x20\x02\x00\x01", 14);
    rig_free(bench);
}

TEST(certificates_belong_to_their_key_and_go_with_it)
{
    rig *bench = entered();
    uint8_t der[2 * SMX_GP_MAX_CERTIFICATE_LEN], out[sizeof der + 32];
    size_t first_len = certify(der, CA_KEY, 8, 20991231, 0), got;
    size_t len = first_len + certify(der + first_len, 8, CARD_KEY, 20991231, 1);
    REFUSED(bench, smx_gp_store_certificates(&bench->host, 0x11, 1, der, len), 0x6A88);
    provision_scp11(bench);
    REFUSED(bench, smx_gp_store_certificates(&bench->host, 0x10, 1, der, len), 0x6A88);
    REFUSED(bench, smx_gp_store_certificates(&bench->host, 0x11, 1, der, first_len), 0x6A80);
    REFUSED(bench, smx_gp_store_certificates(&bench->host, 0x11, 1, der, len - 1), 0x6A80);
    EXPECT_OK(smx_gp_store_certificates(&bench->host, 0x11, 1, der, len));

    smx_gp_certificate own;
    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC_AND_ENCRYPTION);
    EXPECT_OK(try_select(bench, ISSUER));
    EXPECT_STATUS(smx_gp_get_certificates(&bench->host, out, 300, &got, 0x11, 1),
                  SMX_ERR_BUFFER_TOO_SMALL);
    for (int in_channel = 0; in_channel < 2; in_channel++) {
        EXPECT_OK(smx_gp_get_certificates(&bench->host, out, sizeof out, &got, 0x11, 1));
        EXPECT(got == len && memcmp(out, der, len) == 0);
        EXPECT_OK(smx_gp_certificate_verify(public_key(CA_KEY), &own, out, got, 2, 0));
        how.card_key = &own.key;
        EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
    }
    EXPECT_OK(
        smx_gp_put_key(&bench->host, &(smx_gp_key){1, 0x11, .private_key = private_key(9)}, 1));
    REFUSED(bench, smx_gp_get_certificates(&bench->host, out, sizeof out, &got, 0x11, 1), 0x6A88);
    rig_free(bench);
}

TEST(the_card_takes_exactly_the_steps_of_its_life_cycle)
{
    static const uint8_t states[] = {0x01, 0x07, 0x0F, 0x7F, 0xFF};
    for (size_t from = 0; from < 4; from++) {
        for (size_t to = 0; to < 5; to++) {
            rig *bench = entered();
            for (size_t i = 1; i <= from; i++)
                EXPECT_OK(smx_gp_set_status(&bench->host, NULL, states[i]));
            bool is_step = to == from + 1 || to == 4 || (from == 3 && to == 2);
            test_context("%zu to %zu", from, to);
            EXPECT(say(bench, 0x80F08003, " ") == 0x6A86);
            EXPECT(say(bench, 0x80F08000u | states[to], " ") == (is_step ? 0x9000 : 0x6985));
            if (to != 4)
                EXPECT(say(bench, 0x80F28002, "4F00") == 0x9000 &&
                       bench->card->reply[15] == states[is_step ? to : from]);
            rig_free(bench);
        }
    }
}

TEST(a_locked_card_serves_the_issuer_alone_and_a_terminated_one_only_data)
{
    rig *bench = rig_furnished(64), *user = rig_beside(bench);
    enter(user, DOMAIN_1, 1);
    REFUSED(user, smx_gp_set_status(&user->host, NULL, SMX_GP_CARD_TERMINATED), 0x6985);
    EXPECT_OK(try_select(user, APP_1));
    EXPECT_OK(smx_gp_set_status(&bench->host, NULL, SMX_GP_CARD_INITIALIZED));
    EXPECT_OK(smx_gp_set_status(&bench->host, NULL, SMX_GP_CARD_SECURED));
    EXPECT_SW(say(bench, 0x80E29000, ALGORITHMS), 0x6985);
    EXPECT_OK(smx_gp_set_status(&bench->host, NULL, SMX_GP_CARD_LOCKED));
    EXPECT_SW(raw(user, "80040000"), 0x6A82);
    REFUSED(user, try_select(user, DOMAIN_1), 0x6A82);
    EXPECT_SW(raw(user, "00A40400 00"), 0x6283);
    EXPECT_SW(smx_applet_install(user->card->card, &notebook.module, &notebook.module, NULL, 0),
              0x6985);

    enter(bench, ISSUER, 0);
    REFUSED(bench, manage(bench, naming(SMX_GP_DELETE, APP_1)), 0x6985);
    REFUSED(bench, smx_gp_put_key_set(&bench->host, key_set(2), 0x20), 0x6985);
    EXPECT_OK(smx_gp_set_status(&bench->host, NULL, SMX_GP_CARD_SECURED));
    EXPECT_OK(try_select(user, APP_1));

    EXPECT_OK(smx_gp_set_status(&bench->host, NULL, SMX_GP_CARD_TERMINATED));
    REFUSED(bench, smx_gp_set_status(&bench->host, NULL, SMX_GP_CARD_SECURED), 0x6A81);
    EXPECT_SW(raw(bench, "80500000 08 1122334455667788 00"), 0x6A81);
    EXPECT_9000(raw(bench, "80CA005A 00"));
    smx_card_reset(user->card->card);
    REFUSED(user, try_select(user, APP_1), 0x6A82);
    EXPECT_9000(card_dev_auth(user->card, DEVICE_KEY));
    EXPECT_SW(card_say(user->card, 0x00E40400, APP_1), 0x6985);
    rig_free(user);
    rig_free(bench);
}

TEST(an_application_is_locked_and_unlocked_by_who_manages_it)
{
    rig *bench = rig_furnished(64), *user = rig_beside(bench);
    enter(user, DOMAIN_1, 1);
    EXPECT_SW(say(user, 0x80F04080, APP_1), 0x6985);
    EXPECT_SW(say(bench, 0x80F04080, ISSUER), 0x6985);
    EXPECT_SW(say(bench, 0x80F04080, FILE_1), 0x6985);
    EXPECT_SW(say(bench, 0x80F0400F, APP_1), 0x6985);
    EXPECT_SW(say(bench, 0x80F04080, "F000000099"), 0x6A88);
    EXPECT_SW(say(bench, 0x80F02080, APP_1), 0x6A86);

    EXPECT_9000(say(bench, 0x80F04080, DOMAIN_1));
    EXPECT_SW(say(user, 0x80F04000, DOMAIN_1), 0x6A82);
    EXPECT_SW(say(bench, 0x80F0408F, DOMAIN_1), 0x6985);
    REFUSED(bench, load_abc(bench, loading("F000000009", DOMAIN_1)), 0x6985);
    EXPECT_9000(say(bench, 0x80F04080, APP_1));
    EXPECT_SW(say(bench, 0x80F04080, APP_1), 0x6985);
    REFUSED(user, try_select(user, APP_1), 0x6A82);
    EXPECT_SAID(bench, 0x80F24002, "4F05" APP_1,
                "E321 4F05" APP_1 "9F7001 87 C503 000000 C405" FILE_1 "CC08" ISSUER);
    EXPECT_9000(say(bench, 0x80F04000, APP_1));
    EXPECT_OK(try_select(user, APP_1));
    rig_free(user);
    rig_free(bench);
}
