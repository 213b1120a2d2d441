/* The algorithms that a card offers and that smx does not implement. The platform supplies them. */
#ifndef SMX_CARD_ALGORITHMS_H
#define SMX_CARD_ALGORITHMS_H

#include <smx/base.h>

SMX_BEGIN_DECLS

typedef struct smx_card_algorithms smx_card_algorithms;

SMX_END_DECLS
#endif
