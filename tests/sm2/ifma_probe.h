/* Reaches the field functions inside the IFMA kernel. The twin compiles it too. */
#ifndef SMX_TESTS_SM2_IFMA_PROBE_H
#define SMX_TESTS_SM2_IFMA_PROBE_H

#include "asm/x86/sm2_ifma_field.h"

typedef struct {
    factor a, b;
    loose any;
    lanes words[4];
} probe_inputs;

typedef struct {
    factor product, square, settled, from_words;
    lanes to_words[4];
} probe_results;

LANES_FUNCTION void ifma_probe(probe_results *out, const probe_inputs *in)
{
    out->product = settle(mul(in->a, in->b));
    out->square = settle(square(in->a));
    out->settled = settle(in->any);
    out->from_words = from_words(in->words);
    to_words(out->to_words, in->a);
}

void emulated_ifma_probe(probe_results *out, const probe_inputs *in);

#endif
