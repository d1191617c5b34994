#pragma once

#include "xlat/base/digest.h"

/* Stands for this very build of the program and of its libraries, which hold the converters. */
struct digest program_digest(void);
