/* Every byte of a cryptogram or a MAC counts. Each loop ends on a byte that is not sent. */
#include "token/card/fixtures.h"

TEST(every_byte_of_a_cryptogram_counts)
{
    test_card *card = provisioned();
    smx_sm4_key key = key_of_pin(USER_PIN);
    for (size_t form = 0; form < 2; form++) {
        for (size_t i = 0; i <= SMX_SM4_BLOCK_LEN; i++) {
            uint8_t challenge[SMX_CHALLENGE_LEN], data[2 + SMX_MAX_WRAPPED_LEN] = {0, 1};
            EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_USER, USER_PIN));
            card_challenge(card, challenge);
            if (form == 0)
                smx_wrap_value(&key, data + 2, challenge, sizeof challenge);
            else
                smx_bare_value(&key, data + 2, challenge, sizeof challenge);
            data[2 + i] ^= 1;
            EXPECT_SW(card_send(card, 0x80180001, data, 2 + SMX_SM4_BLOCK_LEN),
                      i < SMX_SM4_BLOCK_LEN ? 0x63C9 : SMX_SW_OK);
        }
    }
    card_free(card);
}

TEST(every_byte_of_a_mac_counts)
{
    enum {
        MAC_AT = 2 + SMX_SM4_BLOCK_LEN
    };
    test_card *card = provisioned();
    smx_sm4_key key = key_of_pin(USER_PIN);
    for (int i = 0; i <= SMX_COMMAND_MAC_LEN; i++) {
        uint8_t challenge[SMX_CHALLENGE_LEN], data[2 + SMX_MAX_WRAPPED_LEN] = {0, 1};
        card_challenge(card, challenge);
        smx_wrap_value(&key, data + 2, (const uint8_t *)"new PIN", 7);
        smx_command_mac(&key, data + MAC_AT, challenge, SMX_INS_CHANGE_PIN, SMX_ROLE_USER, data,
                        MAC_AT);
        data[MAC_AT + i] ^= 1;
        EXPECT_SW(card_send(card, 0x84160001, data, MAC_AT + SMX_COMMAND_MAC_LEN),
                  i < SMX_COMMAND_MAC_LEN ? 0x63C9 - i : SMX_SW_OK);
    }
    card_free(card);
}
