/* Requests to a debugger or an emulator. With neither attached, they fault. */
#ifndef FIRMWARE_SEMIHOSTING_H
#define FIRMWARE_SEMIHOSTING_H

#include <stdint.h>

typedef enum {
    SEMIHOSTING_OPEN = 0x01,
    SEMIHOSTING_CLOSE = 0x02,
    SEMIHOSTING_READ = 0x06,
    SEMIHOSTING_EXIT = 0x20
} semihosting_request;

uintptr_t semihosting_call(semihosting_request request, const uintptr_t *arguments);

#endif
