#include "sm3/sm3.h"
#include "support/constant_time.h"
#include "token/host/store_key.h"

static void wrap_and_unwrap(void)
{
    uint8_t key[SMX_STORE_KEY_LEN], words[20], wrapped[SMX_WRAPPED_KEY_LEN];
    smx_passphrase passphrase = {words, sizeof words, NULL};
    make_secret(key, sizeof key);
    make_secret(words, sizeof words);
    expect_outcome(smx_store_key_wrap(wrapped, key, &passphrase, 3), SMX_OK);
    smx_declassify(wrapped, sizeof wrapped); /* it is stored */
    memset(key, 0, sizeof key);
    expect_outcome(smx_store_key_unwrap(key, wrapped, &passphrase), SMX_OK);
    expect_secret(key, sizeof key);
    passphrase.len--;
    expect_outcome(smx_store_key_unwrap(key, wrapped, &passphrase), SMX_ERR_BAD_PASSPHRASE);
}

int main(void)
{
    const secret_path path = {"store key", &smx_sm3_family, wrap_and_unwrap};
    return check_secret_paths(&path, 1);
}
