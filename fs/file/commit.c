#include "fs/file/commit.h"

#include "fs/backing/log.h"
#include "fs/backing/metadata.h"
#include "fs/backing/stamp.h"
#include "fs/file/file.h"
#include "fs/file/rescue.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <string.h>
#include <sys/param.h>

enum {
    LOCK_WAIT_MS = 3000,
    COMPARE_SIZE = 16 * 1024,
    WRITE_BACK_STEP = 8 * 1024 * 1024
};

struct commit {
    struct file *file;
    struct change *change;
    struct stat old;
    char *path; /* where it is now; NULL if it has no name that we know */
    nlink_t links;
    bool is_complete;
};

static uint64_t origin_of(const struct change *change)
{
    return change->is_append ? change->from : 0;
}

/* For the first `size` bytes. An error is the next flush's to report. */
static void start_write_back(int fd, uint64_t size)
{
    sync_file_range(fd, 0, (off_t)size, SYNC_FILE_RANGE_WRITE);
}

static struct patch patch_of(const struct change *change)
{
    return (struct patch){change->staged->fd, origin_of(change), change->from, change->end};
}

int change_add(void *context, const uint8_t *data, size_t size)
{
    struct change *change = context;
    int result = io_write_at(change->staged->fd, data, size, change->end - origin_of(change));
    uint64_t before = change->end;
    change->end += size;
    /* The disk works while the rest is converted, and not while the commit waits for it. */
    if (!change->is_append && before / WRITE_BACK_STEP != change->end / WRITE_BACK_STEP) {
        start_write_back(change->staged->fd, change->end / WRITE_BACK_STEP * WRITE_BACK_STEP);
    }
    return result;
}

/*
 * Gateways that share a backing directory take turns through a lock on a byte that no file reaches.
 * Another program's lock on the whole file covers it too, so the wait is bounded.
 */
static void lock_for_commit(int fd, short type)
{
    struct flock lock = {.l_type = type, .l_start = INT64_MAX - 1, .l_len = 1};
    uint64_t deadline = clock_now() + LOCK_WAIT_MS;
    while (fcntl(fd, F_OFD_SETLK, &lock) != 0 && errno == EAGAIN && clock_now() < deadline) {
        clock_sleep(1000);
    }
}

/* Returns -ESTALE if someone else has changed, replaced or removed the stored file. */
static int check_stored(struct commit *commit)
{
    struct file *file = commit->file;
    struct files *files = file->files;
    struct location location;
    int found = location_find(files->tree, file->node, &location);
    if (found == 0) {
        commit->links =
            naming_link_count(files->tree->naming, &location.dir, location.name, &location.st);
        commit->path = location.path;
        location.path = NULL;
    }
    int result = fstat(file->fd, &commit->old) == 0 ? 0 : -errno;
    bool removed = nodes_is_removed(&files->tree->nodes, file->node);
    location_finish(&location);
    if (result < 0 || (found < 0 && found != -ESTALE)) {
        return result < 0 ? result : found;
    }
    bool vanished = commit->old.st_nlink == 0 && !removed;
    return vanished || !stamp_same_contents(&commit->old, &file->st) ? -ESTALE : 0;
}

/* The path that chooses its format: of several names, the one that it was opened by. */
static const char *ruling_path(const struct commit *commit)
{
    return commit->path && commit->links <= 1 ? commit->path : commit->file->path;
}

/* The change was made for one format, and a rename or a new tag may since have picked another. */
static int confirm_format(const struct commit *commit)
{
    struct file *file = commit->file;
    const char *path = ruling_path(commit);
    if (file->unpinned || file->decision.open || stamp_of(&commit->old, path) == file->stamp) {
        return 0;
    }
    struct decision now;
    int result = classify_file(file->files->formats, path, file->fd, &now, NULL);
    if (result < 0 || (!now.open && classify_alike(now.format, file->decision.format))) {
        return result == -EBADMSG ? -ESTALE : result;
    }
    file->unpinned = !now.tagged;
    return now.tagged ? -ESTALE : 0;
}

/* After a refused save vim writes the old text back, and that is no new version. */
static bool only_restores(const struct commit *commit)
{
    const struct file *file = commit->file;
    uint64_t end = commit->change->end;
    if (!file->next_version || !file->refused || end != (uint64_t)commit->old.st_size) {
        return false;
    }
    for (uint64_t offset = commit->change->from; offset < end; offset += COMPARE_SIZE) {
        uint8_t old[COMPARE_SIZE];
        uint8_t new[COMPARE_SIZE];
        size_t size = (size_t)MIN(end - offset, COMPARE_SIZE);
        if (io_read_at(file->fd, old, size, offset) != (ssize_t)size ||
            io_read_at(commit->change->staged->fd, new, size, offset) != (ssize_t)size ||
            memcmp(old, new, size) != 0) {
            return false;
        }
    }
    return true;
}

/* Makes the staged file a whole one. */
static int complete(struct commit *commit)
{
    const struct change *change = commit->change;
    int result =
        commit->is_complete ? 0 : io_copy(commit->file->fd, 0, change->staged->fd, 0, change->from);
    commit->is_complete = result == 0;
    return result;
}

/* For a format that rests on detection: tags the stored file, or checks the new content. */
static int secure_format(struct commit *commit, struct problem *problem)
{
    struct file *file = commit->file;
    const struct format *format = file->decision.format;
    struct decision decision;
    int result = classify_pin(file->files->formats, ruling_path(commit), file->fd, format, problem);
    if (result == 0) {
        file->unpinned = false;
        return 0;
    }
    if (result != -EXDEV || commit->change->is_append) {
        return result;
    }
    result = complete(commit);
    if (result < 0) {
        return problem_system(problem, -result, "cannot store it");
    }
    result = classify_with(file->files->formats, ruling_path(commit), commit->change->staged->fd,
                           NULL, &decision, NULL);
    if (result == 0 && (decision.open || classify_alike(decision.format, format))) {
        return 0;
    }
    problem_prefix(problem, "it would not read back as it was written; give it a rule, since");
    return -EXDEV;
}

static int swap_in(struct commit *commit, struct location *location, const struct stat *new)
{
    struct file *file = commit->file;
    struct files *files = file->files;
    if (!stamp_same_contents(&location->st, &commit->old)) {
        return -ESTALE;
    }
    if (location->st.st_nlink > commit->old.st_nlink && !file->next_version) {
        return -EMLINK;
    }
    struct temporary *staged = commit->change->staged;
    /* Its mode or attributes may have been changed behind the mount during the flush. */
    bool touched = stamp_of(&location->st, "") != stamp_of(&commit->old, "");
    int result = touched ? metadata_copy(file->fd, staged->fd) : 0;
    if (result == 0) {
        result = temporary_name(staged, location->dir.fd, TEMPORARY_PREFIX);
    }
    if (result < 0 || (result = caller_enter(&file->versioner)) < 0) {
        return result;
    }
    /* The node moves first, so that it does not follow the old inode to a version's name. */
    char stored[NAME_SIZE];
    nodes_replace(&files->tree->nodes, file->node, location->dir.owner, location->name, new);
    result = naming_replace(files->tree->naming, &location->dir, location->name, staged->name,
                            file->next_version, stored);
    caller_leave(&file->versioner);
    nodes_replace(&files->tree->nodes, file->node, location->dir.owner,
                  result == 0 ? stored : location->name, result == 0 ? new : &commit->old);
    return result;
}

static int replace(struct commit *commit)
{
    struct file *file = commit->file;
    struct files *files = file->files;
    int fd = commit->change->staged->fd;
    struct stat new;
    int result = complete(commit);
    if (result == 0) {
        result = metadata_copy(file->fd, fd);
    }
    if (result == 0) {
        result = metadata_copy_times(commit->change->times_fd, fd);
    }
    if (result == 0 && ((commit->old.st_size > 0 && fsync(fd) != 0) || fstat(fd, &new) != 0)) {
        result = -errno;
    }
    if (result < 0) {
        return result;
    }
    /* ext4 would do this inside the rename, while every other request waits for the tree. */
    if (commit->change->end >= WRITE_BACK_STEP) {
        start_write_back(fd, commit->change->end);
    }
    pthread_rwlock_wrlock(&files->tree->lock);
    struct location location;
    result = location_find_locked(files->tree, file->node, &location);
    if (result == 0) {
        result = swap_in(commit, &location, &new);
    } else if (result == -ESTALE && nodes_is_removed(&files->tree->nodes, file->node)) {
        result = -ENOENT;
    }
    location_finish(&location);
    pthread_rwlock_unlock(&files->tree->lock);
    if (result == 0) {
        close(file->fd);
        file->fd = temporary_keep(commit->change->staged);
        file->access_mode = O_RDWR;
        file->name_unsynced = true;
    }
    return result;
}

static int patch_in_place(const struct commit *commit)
{
    const struct file *file = commit->file;
    const struct patch patch = patch_of(commit->change);
    int result = journal_apply(&file->files->journals, commit->path ? commit->path : file->path,
                               file->fd, &patch);
    if (result == 0) {
        /* Only the owner may, and for anyone else the present time is right. */
        metadata_copy_times(commit->change->times_fd, file->fd);
    }
    return result;
}

/* Whether a failure to replace the file says only that no new file can stand in for it. */
static bool cannot_stand_in(int result)
{
    return result == -EPERM || result == -EACCES || result == -EXDEV || result == -EBUSY ||
           result == -EMLINK || result == -EOPNOTSUPP || result == -ENOENT || result == -EROFS;
}

static int store(struct commit *commit)
{
    const struct file *file = commit->file;
    if (only_restores(commit)) {
        return 0;
    }
    if (commit->path && !commit->change->is_append && (commit->links <= 1 || file->next_version)) {
        int result = replace(commit);
        if (!cannot_stand_in(result)) {
            return result;
        }
        if (file->next_version && result != -ENOENT) {
            log_line("%s: saved in place, since no new version can be made: %s", file->path,
                     strerror(-result));
        }
    }
    return patch_in_place(commit);
}

static int refuse_conflict(const struct commit *commit, struct problem *problem)
{
    const struct patch patch = patch_of(commit->change);
    problem_set(problem, ESTALE, "it changed behind the mount during the edit, and was left alone");
    rescue_stored(commit->file, &patch, problem);
    return -ESTALE;
}

int commit_change(struct file *file, struct change *change, struct problem *problem)
{
    struct commit commit = {.file = file, .change = change};
    lock_for_commit(file->fd, F_WRLCK);
    pthread_rwlock_rdlock(&file->files->commits);
    int result = check_stored(&commit);
    if (result == 0) {
        result = confirm_format(&commit);
    }
    bool described = false;
    if (result == 0 && file->unpinned) {
        result = secure_format(&commit, problem);
        described = result < 0;
    }
    if (result == 0) {
        result = store(&commit);
    }
    pthread_rwlock_unlock(&file->files->commits);
    if (result == 0 && ruling_path(&commit) == commit.path) {
        free(file->path);
        file->path = commit.path;
        commit.path = NULL;
    }
    free(commit.path);
    if (result == 0) {
        temporary_finish(change->staged);
        file_restamp(file);
    } else if (result == -ESTALE) {
        refuse_conflict(&commit, problem);
    } else if (!described) {
        problem_system(problem, -result, "cannot store it");
    }
    lock_for_commit(file->fd, F_UNLCK);
    return result;
}
