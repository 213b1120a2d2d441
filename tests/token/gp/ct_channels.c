/* The store key is secret, and so is all that the card unseals with it; so are the host's keys. */
#include "sm2/sm2.h"
#include "sm4/sm4.h"
#include "support/constant_time.h"
#include "token/gp/host.h"
#include "token/gp/rig.h"

static uint8_t store_key[] = STORE_KEY;

static smx_gp_key_set secret_set(unsigned which)
{
    smx_gp_key_set keys = *key_set(which);
    mark_secret(keys.enc, sizeof keys.enc);
    mark_secret(keys.mac, sizeof keys.mac);
    mark_secret(keys.dek, sizeof keys.dek);
    return keys;
}

static rig *with_secrets(smx_gp_level level)
{
    rig *bench = rig_new(32);
    smx_gp_key_set keys = secret_set(0);
    mark_secret(store_key, SMX_SM4_KEY_LEN);
    bench->card->platform.store_key = store_key;
    card_restart(bench->card);
    MUST(try_select(bench, ISSUER));
    MUST(smx_gp_scp02_open(&bench->host, &keys, level, SMX_GP_SCP02_15));
    return bench;
}

static void use_and_spoil(rig *bench)
{
    smx_gp_key_set next = secret_set(1);
    uint8_t command[64];
    size_t len;
    MUST(smx_gp_put_key_set(&bench->host, &next, 0x20));
    EXPECT_9000(say(bench, 0x80F28002, "4F00"));
    expect_secret(smx_host_of(&bench->host)->channel.mac, 16);
    MUST(smx_gp_wrap(&bench->host, command, sizeof command, &len,
                     &(smx_applet_command){0x80, 0xF2, 0x80, 2, (const uint8_t *)"\x4F", 2, 0}));
    command[6] ^= 1;
    EXPECT_SW(card_transmit(bench->card, command, len), 0x6982);
}

static void scp02(void)
{
    for (smx_gp_level level = SMX_GP_MAC; level <= SMX_GP_MAC_AND_ENCRYPTION; level += 2) {
        rig *bench = with_secrets(level);
        smx_gp_key_set old = secret_set(0);
        use_and_spoil(bench);
        expect_outcome(smx_gp_scp02_open(&bench->host, &old, level, SMX_GP_SCP02_15),
                       SMX_ERR_BAD_CRYPTOGRAM);
        rig_free(bench);
    }
}

static smx_sm2_private_key secret_key(unsigned which)
{
    uint8_t d[32];
    smx_sm2_private_key key;
    MUST(smx_sm2_private_key_to_bytes(private_key(which), d));
    mark_secret(d, sizeof d);
    MUST(smx_sm2_private_key_from_bytes(&key, d));
    return key;
}

static void scp11(void)
{
    rig *bench = with_secrets(SMX_GP_MAC);
    smx_sm2_private_key host_key = secret_key(HOST_KEY), card_key = secret_key(CARD_KEY);
    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC_AND_ENCRYPTION);
    uint8_t ephemeral[32] = {1};
    provision_scp11(bench);
    MUST(smx_gp_put_key(&bench->host, &(smx_gp_key){1, 0x11, .private_key = &card_key}, 1));
    mark_secret(ephemeral, sizeof ephemeral);
    for (int is_mutual = 0; is_mutual < 2; is_mutual++) {
        how.host_key = is_mutual ? &host_key : NULL;
        bench->card_script = bench->host_script =
            (scripted_rng){ephemeral, .len = sizeof ephemeral};
        MUST(smx_gp_scp11_open(&bench->host, &how));
    }
    use_and_spoil(bench);
    rig_free(bench);
}

static void receipts(void)
{
    rig *bench = with_secrets(SMX_GP_MAC_AND_ENCRYPTION);
    uint8_t key[16];
    smx_gp_receipt receipt;
    smx_gp_request request = with_token(loading(FILE_1, DOMAIN_1), TOKEN_KEY);
    make_secret(key, sizeof key);
    MUST(put_public(bench, SMX_GP_TOKEN_KEY_VERSION, 1, TOKEN_KEY));
    MUST(smx_gp_put_key(&bench->host, &(smx_gp_key){SMX_GP_RECEIPT_KEY_VERSION, 1, .sm4 = key}, 0));
    MUST(add_domain(bench, DOMAIN_1, SMX_GP_DELEGATED_MANAGEMENT));
    enter(bench, DOMAIN_1, 0);
    MUST(smx_gp_load(&bench->host, &receipt, &request, NULL, 0, (const uint8_t *)"abc", 3));
    expect_outcome(smx_gp_receipt_verify(key, &receipt, &request), SMX_OK);
    receipt.counter++;
    expect_outcome(smx_gp_receipt_verify(key, &receipt, &request), SMX_ERR_BAD_TAG);
    rig_free(bench);
}

int main(void)
{
    static const secret_path paths[] = {
        {"SCP02", &smx_sm4_family, scp02},
        {"SCP11", &smx_sm2_family, scp11},
        {"receipts", &smx_sm4_family, receipts},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
