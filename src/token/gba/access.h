/* The way from an applet to Ks_int_NAF. */
#ifndef SMX_TOKEN_GBA_ACCESS_H
#define SMX_TOKEN_GBA_ACCESS_H

#include <smx/gba.h>
#include <stdbool.h>

/* Tells a key from every other that the card has held, or will. */
typedef struct {
    uint32_t adf;
    uint64_t derived_at;
} smx_gba_key_stamp;

/* Checks the running applet's access, and gives the first reason that stands in the way. With
 * `counts_as_use`, the key becomes the last that a derivation would replace. */
smx_gm_result smx_gba_fetch_key(smx_applet_call *call, uint8_t key[32], smx_gba_key_stamp *stamp,
                                const smx_gba_key_name *name, bool counts_as_use);

#endif
