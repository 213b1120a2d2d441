/* The twins of the SM4 kernels call the twins of the serial functions. */
#include "support/emulation.h"

#define smx_sm4_aes_expand emulated_sm4_aes_expand
#define smx_sm4_aes_chain emulated_sm4_aes_chain
#define smx_sm4_gfni_expand emulated_sm4_gfni_expand
#define smx_sm4_gfni_chain emulated_sm4_gfni_chain
#define smx_sm4_avx512_expand emulated_sm4_avx512_expand
#define smx_sm4_avx512_chain emulated_sm4_avx512_chain
