/* A secure channel, as both of its ends keep it: SCP02 with SM4, or SCP11 with SM2 (GM/T 0056 Annex
 * A). What a function sends, and what it has verified, is public; the keys never are. */
#ifndef SMX_TOKEN_GP_CHANNEL_H
#define SMX_TOKEN_GP_CHANNEL_H

#include "token/gp/gp.h"

enum {
    SMX_CHANNEL_MAC_LEN = 8,
    SMX_CRYPTOGRAM_LEN = 8,
    SMX_SCP11_RECEIPT_LEN = 16,
    SMX_SCP11_MAX_ID_LEN = 64
};

/* The numbers are GlobalPlatform's. */
typedef enum {
    SMX_NO_CHANNEL = 0,
    SMX_SCP02 = 0x02,
    SMX_SCP11 = 0x11
} smx_protocol;

typedef struct {
    smx_protocol protocol;
    smx_gp_level level;
    bool encrypts_icv;
    uint8_t enc[16], mac[16], reply_mac[16], dek[16];
    uint8_t chain[16]; /* SCP02's next ICV, or SCP11's last MAC */
    uint64_t counter;  /* of SCP11's commands */
} smx_channel;

/* Data that is protected or opened where it lies. */
typedef struct {
    uint8_t *bytes;
    size_t len;
} smx_message;

/* scp02.c */

/* In the order that the card's cryptogram has. */
typedef struct {
    uint8_t host[8], sequence[2], card[6];
} smx_challenges;

/* The level is SMX_GP_MAC, as EXTERNAL AUTHENTICATE needs it. */
void smx_scp02_start(smx_channel *channel, const smx_gp_key_set *keys, const uint8_t sequence[2],
                     smx_gp_scp02_option option);
void smx_scp02_cryptograms(const smx_channel *channel, uint8_t card[SMX_CRYPTOGRAM_LEN],
                           uint8_t host[SMX_CRYPTOGRAM_LEN], const smx_challenges *challenges);
void smx_scp02_protect(smx_channel *channel, const uint8_t header[4], smx_message *data);
SMX_MUST_USE bool smx_scp02_open(smx_channel *channel, const uint8_t header[4], smx_message *data);

/* scp11.c */

typedef struct {
    smx_gp_level level;
    bool is_mutual;
    smx_span host_id; /* may be empty */
    const uint8_t *point;
} smx_scp11_offer;

/* The data of MUTUAL and INTERNAL AUTHENTICATE. Parsing gives 6A80 or 9484. */
void smx_scp11_offer_write(smx_der_writer *writer, const smx_scp11_offer *offer);
SMX_MUST_USE smx_sw smx_scp11_offer_parse(smx_scp11_offer *offer, smx_span data);

/* An ID that is empty stands for SM2's default. */
smx_span smx_scp11_id(smx_span id);

typedef struct {
    const smx_sm2_public_key *key;
    smx_span id;
    const uint8_t *point;
} smx_scp11_peer;

/* Ends the exchange, and leaves the receipt in `chain`. It covers the offer as it was sent, and the
 * card's ephemeral key with its tag. */
SMX_MUST_USE smx_status smx_scp11_start(smx_channel *channel, smx_sm2_exchange *exchange,
                                        const smx_scp11_peer *peer, smx_gp_level level,
                                        smx_span offer, smx_span card_key);
void smx_scp11_protect(smx_channel *channel, const uint8_t header[4], smx_message *data);
SMX_MUST_USE bool smx_scp11_open(smx_channel *channel, const uint8_t header[4], smx_message *data);
void smx_scp11_protect_reply(const smx_channel *channel, smx_message *data, smx_sw sw);
SMX_MUST_USE bool smx_scp11_open_reply(const smx_channel *channel, smx_message *data, smx_sw sw);

/* channel.c. To protect, a message needs room for SMX_GP_MAX_PROTECTION_LEN more bytes. */

size_t smx_protected_len(const smx_channel *channel, size_t len);

/* A key inside PUT KEY, of 16 or 32 bytes. */
void smx_channel_seal_key(const smx_channel *channel, uint8_t *out, const uint8_t *key, size_t len);
void smx_channel_open_key(const smx_channel *channel, uint8_t *key, const uint8_t *in, size_t len);

/* The start of a block of `filler` under the key. */
void smx_key_check_value(const uint8_t key[16], uint8_t value[SMX_KEY_CHECK_LEN], uint8_t filler);

/* What the two protocols are built from. */

void smx_encrypt_one_block(const uint8_t key[16], uint8_t out[16], const uint8_t in[16]);

/* CBC, behind padding method 2. Empty data stays empty. */
void smx_pad_and_encrypt(const uint8_t key[16], const uint8_t iv[16], smx_message *data);

/* Leaves the padding on. False unless the data is whole blocks. */
SMX_MUST_USE bool smx_decrypt_blocks(const uint8_t key[16], const uint8_t iv[16], smx_message data);

/* Lc as a MAC covers it: one byte, or three if the data as it travels needs extended lengths. */
size_t smx_write_lc(uint8_t out[3], size_t value, size_t travelling_len);

#endif
