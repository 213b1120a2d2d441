/* Each public function that computes on a secret, alone, so that none scrubs up after another. */
#include "support/residue.h"
#include "sm9/fixtures.h"

static sign_keys alice;
static encrypt_keys bob;
static smx_sm9_exchange exchange;
static uint8_t random_bytes[32], bytes[SMX_SM9_G2_LEN], c1[SMX_SM9_G1_LEN], c3[32], text[1024];
static size_t len;
static int prepared;
static const smx_rng rng = {fill_with_the_same, random_bytes};
static const smx_sm9_cipher cbc = {SMX_SM9_SM4_CBC, SMX_SM9_TAG_GMSSL_HMAC, NULL};

#define OPERATIONS(X)                                                                          \
    X(sign_generate, smx_sm9_sign_master_key_generate(&alice.master, &rng))                    \
    X(sign_save, smx_sm9_sign_master_key_to_bytes(&alice.master, bytes))                       \
    X(sign_restore, smx_sm9_sign_master_key_from_bytes(&alice.master, bytes))                  \
    X(sign_extract, smx_sm9_sign_extract(&alice.master, &alice.user, BY_ALICE))                \
    X(sign_write, smx_sm9_sign_user_key_to_bytes(&alice.user, bytes))                          \
    X(sign_read, smx_sm9_sign_user_key_from_bytes(&alice.user, alice.public_key, bytes, 65))   \
    X(sign_check, smx_sm9_sign_user_key_check(&alice.user, BY_ALICE))                          \
    X(sign_prepare, smx_sm9_prepare_sign(&alice.signer, &alice.user))                          \
    X(sign, SIGN(&alice, prepared, bytes, BOB, &rng))                                          \
    X(generate, smx_sm9_encrypt_master_key_generate(&bob.master, &rng))                        \
    X(save, smx_sm9_encrypt_master_key_to_bytes(&bob.master, bytes))                           \
    X(restore, smx_sm9_encrypt_master_key_from_bytes(&bob.master, bytes))                      \
    X(extract, smx_sm9_encrypt_extract(&bob.master, &bob.user, TO_BOB))                        \
    X(write_user, smx_sm9_encrypt_user_key_to_bytes(&bob.user, bytes))                         \
    X(read_user, smx_sm9_encrypt_user_key_from_bytes(&bob.user, bob.public_key, bytes, 129))   \
    X(check_user, smx_sm9_encrypt_user_key_check(&bob.user, TO_BOB))                           \
    X(prepare_decrypt, smx_sm9_prepare_decrypt(&bob.recipient, &bob.user))                     \
    X(prepare_encrypt, smx_sm9_scrubbed(smx_sm9_prepare_encrypt(&bob.sender, bob.public_key))) \
    X(encapsulate, ENCAPSULATE(&bob, prepared, text, 1000, c1, TO_BOB, &rng))                  \
    X(decapsulate, DECAPSULATE(&bob, prepared, text, 1000, BOB, c1, 64))                       \
    X(mask, ENCRYPT(&bob, prepared, c1, c3, text, 1000, &len, NULL, TO_BOB, text, 1000, &rng)) \
    X(unmask, DECRYPT(&bob, prepared, text, len, &len, NULL, BOB, c1, 64, c3, text, len))      \
    X(seal, ENCRYPT(&bob, prepared, c1, c3, text, 1024, &len, &cbc, TO_BOB, text, 1000, &rng)) \
    X(unseal, DECRYPT(&bob, prepared, text, len, &len, &cbc, BOB, c1, 64, c3, text, len))      \
    X(start, START(&bob, prepared, &exchange, c1, SMX_SM9_INITIATOR, TO_BOB, &rng))            \
    X(derive, DERIVE(&bob, prepared, &exchange, text, 1000, c3, BOB, BOB, c1, 65))

#define DEFINE(name, call) \
    static void name(void) \
    {                      \
        EXPECT_OK(call);   \
    }
OPERATIONS(DEFINE)

#define LIST(name, call) name,

TEST_EACH_SM9_KERNEL(the_stack_keeps_nothing_of_the_secrets)
{
    static void (*const operations[])(void) = {OPERATIONS(LIST)};
    alice.public_key = smx_sm9_sign_public_key_of_master(&alice.master);
    bob.public_key = smx_sm9_encrypt_public_key_of_master(&bob.master);
    for (prepared = 0; prepared < 2; prepared++)
        expect_no_residue(operations, SMX_COUNT(operations), random_bytes);
}
