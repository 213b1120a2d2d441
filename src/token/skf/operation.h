/* What ciphers, MACs and HMACs have in common: one operation at a time on a session key. */
#ifndef SMX_TOKEN_SKF_OPERATION_H
#define SMX_TOKEN_SKF_OPERATION_H

#include "token/skf/call.h"

typedef struct {
    ULONG family, mode; /* their sum is the id */
    size_t key_len, block_len;
} skf_cipher;

/* Whether the token offers the cipher is for the card to say. */
bool smx_skf_find_cipher(skf_call *call, skf_cipher *cipher, ULONG algorithm);

/* A cipher with its parameters, of which only those that the mode uses have been read. */
typedef struct {
    skf_cipher cipher;
    const BYTE *iv;
    size_t iv_len;
    ULONG feedback_bits;
    bool any_length, padded;
} skf_mode;

bool smx_skf_read_mode(skf_call *call, skf_mode *mode, ULONG algorithm,
                       const BLOCKCIPHERPARAM *param);

/* PKCS #7 for blocks of 8 or 16 bytes. `len` is less than a block. */
void smx_skf_pad(uint8_t *block, size_t block_len, size_t len);
bool smx_skf_unpad(skf_call *call, size_t *len, const uint8_t *block, size_t block_len);

/* Abandons what the key was doing, and begins the Init command up to its algorithm. */
void smx_skf_begin_operation(skf_call *call, const skf_steps *steps, ULONG algorithm);

/* Runs that command. No handle drives the operation yet. */
bool smx_skf_start_operation(skf_call *call, const skf_steps *steps, size_t block_len);

/* Enters through the handle that drives an operation with these steps. */
bool smx_skf_resume(skf_call *call, HANDLE handle, skf_kind kind, const skf_steps *steps);

/* Begins a command that carries `len` bytes of the operation's data. */
void smx_skf_begin_step(skf_call *call, bool is_last, size_t len);

/* Takes that command's outcome. The last step ends the operation, and so does a failure. */
bool smx_skf_end_step(skf_call *call, bool is_last, smx_outcome outcome);

#endif
