#include "xlat/policy/exempt.h"

#include <string.h>
#include <strings.h>

unsigned exemptions_of(const char *path)
{
    unsigned found = 0;
    for (const char *part = path, *end; *part; part = end + (*end == '/')) {
        end = strchrnul(part, '/');
        if (*part == '.' && end - part == 4 && !strncasecmp(part, ".git", 4)) {
            found |= EXEMPT_GIT;
        } else if (*part == '.' && !*end && end - part >= 5 && !strncasecmp(end - 4, ".sw", 3)) {
            found |= EXEMPT_SWAP;
        }
    }
    return found;
}
