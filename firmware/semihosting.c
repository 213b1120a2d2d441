#include "semihosting.h"

uintptr_t semihosting_call(semihosting_request request, const uintptr_t *arguments)
{
    register uintptr_t r0 __asm__("r0") = request;
    register const uintptr_t *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}
