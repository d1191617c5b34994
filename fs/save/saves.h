/* What creating, renaming and removing share. */
#pragma once

#include "fs/save/recent.h"

struct saves {
    struct files *files;
    struct recent recent;
};
