/* Builds the parts of a mount from its options, and joins them. */
#pragma once

#include "fs/mount/options.h"
#include "fs/ops/gateway.h"

/* Opens the backing directory and loads all settings. Call gateway_finish whatever the result. */
int gateway_init(struct gateway *gateway, const struct options *options, struct problem *problem);
void gateway_finish(struct gateway *gateway);
