/* The base layer's interface to the layers above it. */
#ifndef SMX_BASE_BASE_H
#define SMX_BASE_BASE_H

#include <smx/base.h>

#include "base/bytes.h"
#include "base/compiler.h"
#include "base/cpu.h"
#include "base/secret.h"

#endif
