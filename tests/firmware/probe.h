/* Programs for the board that call what a budget covers, and report how much stack that took. Keys
 * and buffers are static, so that they count as RAM. */
#ifndef SMX_TESTS_FIRMWARE_PROBE_H
#define SMX_TESTS_FIRMWARE_PROBE_H

#include <smx/smx.h>

#include "base/base.h"

/* A program runs those that it is linked with. */
__attribute__((weak)) void probe_symmetric(void), probe_sm2(void), probe_sm9(void);

#define CHECK(condition) probe_check(condition, __LINE__)
#define CHECK_OK(call) CHECK((call) == SMX_OK)

/* Also checks that the call ends by zeroing the deepest stack that it used. */
#define CHECK_SCRUBS(call) (probe_repaint(), CHECK_OK(call), probe_check_scrub(__LINE__))

void probe_check(bool holds, size_t line);
void probe_repaint(void);
void probe_check_scrub(size_t line);

/* The same bytes in every run. */
extern const smx_rng probe_rng;

#endif
