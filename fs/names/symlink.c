/*
 * The targets of symbolic links, translated name by name while walking them. The walk opens only
 * directories, one name at a time, and stops at the edge of the backing directory.
 */
#include "fs/names/naming.h"
#include "fs/names/target.h"

#include <fcntl.h>
#include <string.h>

enum {
    LINKS_MAX = 8 /* links that are read on the way, to find the directory of the next name */
};

struct walk {
    struct naming *naming;
    struct directory dir; /* owns its fd; -1 where the directory is missing or cannot be entered */
    bool is_outside;      /* the rest of the path is not ours to translate */
    unsigned links;
};

/* Translates one name, and gives the stored name by which the walk goes on. */
typedef int translate_fn(struct walk *walk, const char *name, bool is_directory,
                         char translated[NAME_SIZE], char stored[NAME_SIZE]);

static void walk_finish(struct walk *walk)
{
    cleanup_fd(&walk->dir.fd);
}

static bool walk_is_at_root(const struct walk *walk)
{
    struct stat st;
    return fstat(walk->dir.fd, &st) == 0 && inode_id_equal(inode_id_of(&st), walk->naming->root);
}

/* Puts the target of the link `name` before the rest of the `path`, if it is a link. */
static bool splice_link(struct walk *walk, const char *name, const char *rest, char path[PATH_MAX])
{
    char joined[PATH_MAX];
    ssize_t length = readlinkat(walk->dir.fd, name, joined, sizeof joined);
    if (length <= 0 || (size_t)length + strlen(rest) >= sizeof joined ||
        ++walk->links > LINKS_MAX) {
        return false;
    }
    memcpy(joined + length, rest, strlen(rest) + 1);
    memcpy(path, joined, strlen(joined) + 1);
    walk->is_outside = path[0] == '/';
    return true;
}

static void walk_enter(struct walk *walk, const char *stored)
{
    char path[PATH_MAX];
    name_copy(path, stored);
    for (const char *rest = path; *rest && walk->dir.fd >= 0 && !walk->is_outside;) {
        char name[NAME_SIZE];
        size_t length = strcspn(rest, "/");
        name_copy_part(name, rest, length);
        if (splice_link(walk, name, rest + length, path)) {
            rest = path;
            continue;
        }
        rest += length + strspn(rest + length, "/");
        walk->is_outside = !strcmp(name, "..") && walk_is_at_root(walk);
        int flags = O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC;
        int next = walk->is_outside ? -1 : openat(walk->dir.fd, name, flags);
        cleanup_fd(&walk->dir.fd);
        walk->dir.fd = next;
    }
}

static int show_name(struct walk *walk, const char *name, bool is_directory,
                     char translated[NAME_SIZE], char stored[NAME_SIZE])
{
    const struct naming *naming = walk->naming;
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    name_copy(stored, name);
    if (walk->dir.fd < 0 || locked_dir_open(&locked, walk->naming, &walk->dir) < 0 ||
        target_of_stored(&locked, name, &target) < 0) {
        naming->direction->show_absent(naming, name, is_directory, translated);
        return 0;
    }
    enum visibility visibility = naming->direction->show(&locked, target.file.stored,
                                                         target_is_directory(&target), translated);
    /* Under `keep`, a save through a link to the plain name must make a version. */
    if (naming->options.versioning && naming->options.direction == NAMES_VMS &&
        visibility == VISIBILITY_SHOWN && target.in_set && !target.versioned) {
        translated[version_of_typed(translated, strlen(translated)).start] = '\0';
    }
    return 0;
}

/* For a directory that is not there, and so has no index to ask. */
static int store_absent(const struct naming *naming, const char *name, bool is_directory,
                        char stored[NAME_SIZE])
{
    struct name_buffer out = name_buffer_over(stored, NAME_SIZE);
    size_t length = strlen(name);
    if (naming->options.direction == NAMES_UNIX) {
        name_encode(naming->scheme, name, length, is_directory, &out);
        return name_buffer_status(&out);
    }
    struct vms_name parsed;
    if (name_parse(naming->scheme, name, length, &out, &parsed, NULL) < 0 || !parsed.fits) {
        name_copy(stored, name);
        return 0;
    }
    if (parsed.is_directory && is_directory) {
        name_buffer_cut(&out, out.length - NAME_DIR_LENGTH);
    }
    if (!name_is_entry(stored, out.length)) {
        return -EINVAL;
    }
    if (parsed.version.kind == VERSION_NUMBER && parsed.version.number > 1) {
        name_buffer_add_string(&out, name + parsed.version.start);
    }
    return 0;
}

static bool is_spelled_as_directory(const struct naming *naming, const char *name)
{
    struct version version = version_of_typed(name, strlen(name));
    return naming->options.direction == NAMES_VMS && version.kind != VERSION_NONE &&
           scheme_ends_in_dir(name, version.start);
}

static int store_name(struct walk *walk, const char *name, bool is_directory,
                      char translated[NAME_SIZE], char stored[NAME_SIZE])
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    is_directory = is_directory || is_spelled_as_directory(walk->naming, name);
    if (walk->dir.fd < 0 || locked_dir_open(&locked, walk->naming, &walk->dir) < 0 ||
        target_resolve(&locked, name, NULL, is_directory, &target) < 0) {
        int status = store_absent(walk->naming, name, is_directory, stored);
        name_copy(translated, stored);
        return status;
    }
    /* A name without a version follows the newest, as the plain name does. */
    struct plain_name plain;
    bool is_plain = target.exists && target.in_set && !target.versioned &&
                    version_set_read_plain(&target.set, &plain) == 0 &&
                    plain.number == target.file.number;
    name_copy(stored, is_plain ? target.set.plain : target.file.stored);
    name_copy(translated, stored);
    return 0;
}

static int translate_names(struct walk *walk, const char *path, translate_fn *translate,
                           struct name_buffer *out)
{
    while (*path && !walk->is_outside) {
        size_t length = strcspn(path, "/");
        if (length > NAME_MAX) {
            break;
        }
        char name[NAME_SIZE];
        char translated[NAME_SIZE];
        char stored[NAME_SIZE];
        name_copy_part(name, path, length);
        name_copy(translated, name);
        name_copy(stored, name);
        size_t slashes = strspn(path + length, "/");
        int status = name_is_entry(name, length)
                         ? translate(walk, name, slashes > 0, translated, stored)
                         : 0;
        if (status < 0) {
            return status;
        }
        name_buffer_add_string(out, translated);
        name_buffer_add(out, path + length, slashes);
        path += length + slashes;
        if (*path) {
            walk_enter(walk, stored);
        }
    }
    name_buffer_add_string(out, path);
    return name_buffer_status(out);
}

static int translate_path(struct naming *naming, const struct directory *dir, const char *path,
                          translate_fn *translate, char translated[PATH_MAX])
{
    CLEANUP(walk_finish)
    struct walk walk = {
        .naming = naming,
        .dir = {.fd = -1, .path = dir->path},
        .is_outside = path[0] == '/' || naming->options.direction == NAMES_ASIS,
    };
    if (!walk.is_outside && (walk.dir.fd = fcntl(dir->fd, F_DUPFD_CLOEXEC, 0)) < 0) {
        return -errno;
    }
    struct name_buffer out = name_buffer_over(translated, PATH_MAX);
    return translate_names(&walk, path, translate, &out);
}

int naming_show_target(struct naming *naming, const struct directory *dir, const char *stored,
                       char shown[PATH_MAX])
{
    int status = translate_path(naming, dir, stored, show_name, shown);
    if (status == -ENAMETOOLONG && strlen(stored) < PATH_MAX) {
        memcpy(shown, stored, strlen(stored) + 1);
        return 0;
    }
    return status;
}

int naming_store_target(struct naming *naming, const struct directory *dir, const char *shown,
                        char stored[PATH_MAX])
{
    return translate_path(naming, dir, shown, store_name, stored);
}
