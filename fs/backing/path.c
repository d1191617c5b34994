#include "fs/backing/path.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

char *path_join(const char *dir, const char *name)
{
    size_t name_size = strlen(name) + 1;
    char *path = malloc(strlen(dir) + 1 + name_size);
    if (path) {
        char *end = stpcpy(path, dir);
        if (*dir) {
            *end++ = '/';
        }
        memcpy(end, name, name_size);
    }
    return path;
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_directory(const char *path)
{
    const char *name = path_name(path);
    return strndup(path, name > path ? (size_t)(name - path) - 1 : 0);
}

bool path_is_within(const char *path, const char *directory)
{
    size_t length = strcmp(directory, "/") != 0 ? strlen(directory) : 0;
    return !strncmp(path, directory, length) && (path[length] == '/' || path[length] == '\0');
}

int path_make_private(const char *path)
{
    char copy[PATH_MAX];
    if (snprintf(copy, sizeof copy, "%s/", path) >= PATH_MAX) {
        return -ENAMETOOLONG;
    }
    int result = 0;
    for (char *slash = copy; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(copy, S_IRWXU) == 0 || errno == EEXIST) {
            result = 0;
        } else if (result == 0) {
            result = -errno;
        }
        *slash = '/';
    }
    return result;
}
