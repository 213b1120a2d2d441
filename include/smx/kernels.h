/* Which kernels run on this CPU, and whether they give the right answers.
 *
 * Each job uses the fastest kernel that the CPU and the OS support. The environment variable
 * SMX_CPU, read once at first use and ignored in set-user-ID programs, caps the choice at a level:
 * portable, aesni, avx2, vaes, gfni or avx512 on x86-64, and portable, neon or smce on AArch64. It
 * never turns on what the CPU lacks.
 */
#ifndef SMX_KERNELS_H
#define SMX_KERNELS_H

#include <smx/base.h>

SMX_BEGIN_DECLS

/* The highest level in use, such as "avx512". */
SMX_API const char *smx_cpu_level(void);

/* SMX_OK if SMX_CPU is unset or was met. SMX_ERR_CPU_LEVEL_MISSING if this CPU lacks that level,
 * and a lower one is in use. SMX_ERR_CPU_LEVEL_UNKNOWN if it names no level, and caps nothing. */
SMX_API SMX_MUST_USE smx_status smx_cpu_cap_status(void);

/* The jobs that have kernels ("sm3", "sm4", ...), from index 0 until the result is NULL. */
SMX_API const char *smx_kernel_job(size_t index);

/* The name of the kernel that does `job`, or NULL if there is no such job. */
SMX_API const char *smx_kernel_name(const char *job);

/* Runs known answers through the kernels in use. Returns SMX_OK or SMX_ERR_SELF_TEST. */
SMX_API SMX_MUST_USE smx_status smx_self_test(void);

SMX_END_DECLS
#endif
