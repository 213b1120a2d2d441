/* The algorithms that smx does not implement, from OpenSSL's libcrypto: for a card that runs on a
 * host, and for the network side of GBA. This header belongs to libsmx-libcrypto. */
#ifndef SMX_LIBCRYPTO_H
#define SMX_LIBCRYPTO_H

#include <smx/card_algorithms.h>

SMX_BEGIN_DECLS

/* RSA, AES, DES, SHA-1, SHA-2, and SEED unless libcrypto was built without it. Threads may share
 * the table. libcrypto's DES and SEED index tables by secrets. */
SMX_API const smx_card_algorithms *smx_card_libcrypto(void);

SMX_END_DECLS
#endif
