#include <smx/vpn.h>

#include "sm3/sm3.h"
#include "support/constant_time.h"

static void derivations(void)
{
    uint8_t secret[48], master[48], out[70];
    smx_ike_keys keys;
    make_secret(secret, sizeof secret);
    smx_ike_derive(&keys, secret, 32, secret, 32, secret, secret);
    expect_secret(keys.skeyid_e, 32);
    smx_ipsec_derive(out, 48, keys.skeyid_d, SMX_IPSEC_ESP, secret, secret, 32, secret, 32);
    expect_secret(out + 32, 16);
    smx_tlcp_master_secret(master, secret, 48, secret, secret);
    smx_tlcp_key_block(out, sizeof out, master, secret, secret);
    expect_secret(out + 64, 6);
}

/* With a secret cipher key all that is decrypted is secret, the padding's length included. */
static void records(void)
{
    static const size_t content_lens[] = {1, 100, 500};
    const smx_tlcp_record_info info = {1, 23, SMX_TLCP_VERSION};
    uint8_t secret[500], fragment[600], out[600];
    smx_sm4_key cipher_key;
    smx_hmac_sm3_key mac_key;
    make_secret(secret, sizeof secret);
    smx_sm4_set_key(&cipher_key, secret);
    smx_hmac_sm3_set_key(&mac_key, secret, 32);
    for (size_t i = 0; i < SMX_COUNT(content_lens); i++) {
        size_t len, written;
        expect_outcome(smx_tlcp_cbc_seal(&cipher_key, &mac_key, fragment, sizeof fragment, &len,
                                         &info, secret, secret, content_lens[i]),
                       SMX_OK);
        /* As it is, then with a bad MAC, then with bad padding too. */
        for (size_t damage = 0; damage < 3; damage++) {
            smx_status status = smx_tlcp_cbc_open(&cipher_key, &mac_key, out, sizeof out, &written,
                                                  &info, fragment, len);
            expect_outcome(status, damage == 0 ? SMX_OK : SMX_ERR_BAD_TAG);
            if (damage == 0)
                expect_secret(out, written);
            fragment[damage == 0 ? 0 : len - 17] ^= 0x80;
        }
    }
}

int main(void)
{
    static const secret_path paths[] = {
        {"IKE, IPsec and TLCP keys", &smx_sm3_family, derivations},
        {"TLCP records", &smx_sm3_family, records},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
