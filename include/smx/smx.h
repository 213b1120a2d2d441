/* smx: the SM algorithms. This header brings in the whole engine.
 *
 * Rules that hold for every function:
 *
 *  - The caller owns all memory. Nothing allocates, prints, aborts or needs an init call.
 *  - The key or context comes first, then outputs, then inputs. Data needs no alignment, and a
 *    pointer may be NULL when its length is 0.
 *  - `out` may equal `in`. Any other overlap is not allowed unless the function says so.
 *  - An output of variable length takes `out, capacity, written`. If it does not fit, the call
 *    returns SMX_ERR_BUFFER_TOO_SMALL, changes nothing and sets `*written` to a size that would.
 *  - A prepared key is never modified, so threads may share it. A context serves one thread at a
 *    time and holds its own copy of the key.
 *  - Keys and contexts may be copied with memcpy unless their type says otherwise. Their bytes
 *    depend on the kernel in use, so they mean nothing to another process: store the raw key.
 *  - A `_final` call wipes its context, unless it refuses an argument. Wipe keys, and contexts
 *    that you abandon, with their `_wipe` function.
 */
#ifndef SMX_SMX_H
#define SMX_SMX_H

#include <smx/base.h>
#include <smx/burst.h>
#include <smx/kernels.h>
#include <smx/key_file.h>
#include <smx/random.h>
#include <smx/sm2.h>
#include <smx/sm2_formats.h>
#include <smx/sm3.h>
#include <smx/sm4.h>
#include <smx/sm4_aead.h>
#include <smx/sm4_mac.h>
#include <smx/sm4_xts.h>
#include <smx/sm9.h>
#include <smx/sm9_formats.h>
#include <smx/text.h>
#include <smx/vpn.h>

#endif
