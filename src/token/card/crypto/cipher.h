/* One stream for SM4 and the platform's ciphers. The card never pads. */
#ifndef SMX_TOKEN_CARD_CRYPTO_CIPHER_H
#define SMX_TOKEN_CARD_CRYPTO_CIPHER_H

#include <smx/sm4.h>

#include "token/card/crypto/algorithms.h"

/* As the Init commands have them. */
typedef struct {
    uint32_t algorithm;
    smx_span iv;
    uint32_t feedback_bits;
} smx_cipher_settings;

typedef struct {
    smx_span secret;
    const smx_sm4_key *sm4; /* the same key, or NULL to expand it if it is needed */
} smx_cipher_key;

typedef struct {
    uint8_t block_len;
    bool is_sm4;
    bool may_end_in_part;
    union {
        smx_sm4_ctx sm4;
        smx_card_cipher_ctx platform;
    };
} smx_cipher_stream;

/* 6A99 for the algorithm, or 6A80 for a key, an IV or a feedback that does not suit it. */
SMX_MUST_USE smx_sw smx_cipher_start(const smx_card_call *call, smx_cipher_stream *stream,
                                     const smx_cipher_settings *settings, smx_cipher_key key,
                                     bool decrypt);

/* Appends the result to the reply. A refusal leaves the stream where it was. */
SMX_MUST_USE smx_sw smx_cipher_reply(smx_card_call *call, smx_cipher_stream *stream, smx_span in,
                                     bool is_last);

/* Opens the whole blocks of an envelope. */
void smx_sm4_ecb_open(const uint8_t key[SMX_SM4_KEY_LEN], uint8_t *out, const uint8_t *in,
                      size_t len);

#endif
