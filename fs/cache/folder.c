#include "fs/cache/folder.h"

#include "fs/backing/path.h"
#include "xlat/base/cleanup.h"

#include <libgen.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static char *join(const char *directory, const char *name)
{
    char *path = NULL;
    return asprintf(&path, "%s/%s", strcmp(directory, "/") ? directory : "", name) < 0 ? NULL
                                                                                       : path;
}

/* A relative path in these variables is to be ignored. */
static const char *absolute_variable(const char *name)
{
    const char *value = getenv(name);
    return value && value[0] == '/' ? value : NULL;
}

static char *usual_folder(void)
{
    const char *base = absolute_variable("XDG_CACHE_HOME");
    if (base || geteuid() == 0) {
        return join(base ? base : "/var/cache", "xlatfs");
    }
    const char *home = absolute_variable("HOME");
    const struct passwd *user = home ? NULL : getpwuid(geteuid());
    errno = ENOENT;
    return home || user ? join(home ? home : user->pw_dir, ".cache/xlatfs") : NULL;
}

/* Returns false if the path is too long. */
static bool copy_path(char copy[PATH_MAX], const char *path)
{
    errno = ENAMETOOLONG;
    return snprintf(copy, PATH_MAX, "%s", path) < PATH_MAX;
}

/* As realpath, but the last names may be missing. */
static char *resolve(const char *path)
{
    char *resolved = realpath(path, NULL);
    char copy[PATH_MAX];
    if (resolved || errno != ENOENT || !strcmp(path, ".") || !copy_path(copy, path)) {
        return resolved;
    }
    char *parent = resolve(dirname(copy));
    if (parent && copy_path(copy, path)) {
        const char *name = basename(copy);
        errno = ENOENT;
        resolved = strcmp(name, "..") != 0 ? join(parent, name) : NULL;
    }
    free(parent);
    return resolved;
}

int cache_folder_find(const char *given, char **path, struct problem *problem)
{
    char *usual = given ? NULL : usual_folder();
    const char *wanted = given ? given : usual;
    *path = wanted ? resolve(wanted) : NULL;
    int result =
        *path ? 0 : problem_system(problem, errno, "%s", wanted ? wanted : "the home directory");
    free(usual);
    return result;
}

int cache_folder_prepare(const char *path, struct problem *problem)
{
    struct stat st;
    int result = path_make_private(path);
    if (lstat(path, &st) != 0) {
        return problem_system(problem, result < 0 ? -result : errno, "%s", path);
    }
    if (!S_ISDIR(st.st_mode)) {
        return problem_system(problem, ENOTDIR, "%s", path);
    }
    if (st.st_uid != geteuid() || (st.st_mode & (S_IWGRP | S_IWOTH))) {
        return problem_set(problem, EPERM, "%s: another user can write to it", path);
    }
    return 0;
}
