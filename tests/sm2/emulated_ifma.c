#include "emulation_ifma.h"
#define smx_sm2_ifma emulated_sm2_ifma
#include "asm/x86/sm2_ifma.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm2_ifma

#ifdef SMX_SM2_HAS_IFMA
EMULATED_TWIN(smx_sm2_ifma, emulated_sm2_ifma)

#include "ifma_probe.h"

void emulated_ifma_probe(probe_results *out, const probe_inputs *in)
{
    ifma_probe(out, in);
}
#endif
