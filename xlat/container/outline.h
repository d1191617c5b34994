/* A container that was recalled with its members, but not with where their bytes lie. */
#pragma once

#include "xlat/container/reader.h"

/* Its `complete`: reads the container. -EIO, from then on, if that has other members. */
int outline_complete(struct container *outline, struct problem *problem);
