#include "fs/file/commit.h"

#include "fs/backing/disk.h"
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
    FOLLOW_ATTEMPTS = 5,
    COMPARE_SIZE = 16 * 1024
};

struct commit {
    struct file *file;
    struct change *change;
    struct stat old;
    char *path; /* where it is now; NULL if it has no name that we know */
    nlink_t links;
    bool is_complete;
    bool follows;   /* it goes behind what others have written */
    bool only_adds; /* it leaves every stored byte as it is */
    bool in_place;  /* it is an append, so others may have the stored file open to add theirs */
};

static struct patch patch_of(const struct change *change)
{
    return (struct patch){change->staged->fd, change_origin(change), change->from, change->end};
}

/*
 * Gateways that share a backing directory take turns through a lock on a byte that no file reaches.
 * Another program's lock on the whole file covers it too. Returns false if the wait runs out.
 */
static bool lock_for_commit(int fd, short type)
{
    struct flock lock = {.l_type = type, .l_start = INT64_MAX - 1, .l_len = 1};
    uint64_t deadline = clock_now() + LOCK_WAIT_MS;
    while (fcntl(fd, F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES)) {
        if (clock_now() >= deadline) {
            return false;
        }
        clock_sleep(1000);
    }
    return true;
}

/* Whether the staged bytes up to `end` are the stored ones. */
static bool stays_up_to(const struct commit *commit, uint64_t end)
{
    const struct change *change = commit->change;
    for (uint64_t offset = change->from; offset < end; offset += COMPARE_SIZE) {
        uint8_t old[COMPARE_SIZE];
        uint8_t new[COMPARE_SIZE];
        size_t size = (size_t)MIN(end - offset, COMPARE_SIZE);
        if (io_read_at(commit->file->fd, old, size, offset) != (ssize_t)size ||
            io_read_at(change->staged->fd, new, size, offset - change_origin(change)) !=
                (ssize_t)size ||
            memcmp(old, new, size) != 0) {
            return false;
        }
    }
    return true;
}

/* Whether all that others have added is whole records, so that an O_APPEND writer's can follow. */
static bool can_follow(struct commit *commit)
{
    const struct file *file = commit->file;
    /* The first bytes of a file may choose its format, or be its header. */
    if (file->st.st_size == 0 &&
        (file->new_format.format || format_frames_file(file->decision.format))) {
        return false;
    }
    for (int attempt = 0; attempt < FOLLOW_ATTEMPTS && commit->only_adds && !file->at_offset &&
                          commit->old.st_size >= file->st.st_size;
         attempt++) {
        struct source whole = source_of_file(file->fd, (uint64_t)commit->old.st_size);
        struct source added = source_slice(&whole, (uint64_t)file->st.st_size, UINT64_MAX);
        enum fidelity fidelity;
        if (file_format_fidelity(file->decision.format, &added, &fidelity) == 0 &&
            fidelity != FIDELITY_DAMAGED) {
            return true;
        }
        /* The last of them may just be arriving. */
        clock_sleep(1000);
        fstat(file->fd, &commit->old);
    }
    return false;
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
    uint64_t size = (uint64_t)file->st.st_size;
    commit->only_adds =
        commit->in_place && commit->change->end >= size && stays_up_to(commit, size);
    result = vanished ? -ESTALE : file_check_unchanged(file, &commit->old);
    commit->follows = result == -ESTALE && !vanished && can_follow(commit);
    return commit->follows ? 0 : result;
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
    if (file->unpinned || file->decision.open || file->new_format.format ||
        stamp_of(&commit->old, path) == file->stamp) {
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
    return file->next_version && file->node->refused && !file->new_format.format &&
           end == (uint64_t)commit->old.st_size && stays_up_to(commit, end);
}

/* Makes the staged file a whole one. */
static int complete(struct commit *commit)
{
    const struct change *change = commit->change;
    int result = commit->is_complete
                     ? 0
                     : disk_copy(commit->file->fd, 0, change->staged->fd, 0, change->from);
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
    if (result == 0 && touched && file->new_format.format && !file->unpinned) {
        result =
            file_format_assign(files->formats, commit->path, staged->fd, &file->new_format, NULL);
    }
    if (result >= 0) {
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
    if (result == 0 && file->new_format.format) {
        result = file_format_assign(files->formats, commit->path, fd, &file->new_format, NULL);
        file->unpinned = result == FORMAT_UNPINNED;
        result = MIN(result, 0);
    }
    if (result == 0) {
        result = metadata_copy_times(commit->change->times_fd, fd);
    }
    if (result == 0) {
        result = disk_flush(fd, commit->old.st_size > 0 || file->original_fd >= 0);
    }
    struct stat old;
    if (result == 0) {
        result = fstat(fd, &new) == 0 && fstat(file->fd, &old) == 0
                     ? file_check_unchanged(file, &old)
                     : -errno;
    }
    if (result < 0) {
        return result;
    }
    /* ext4 would do this inside the rename, while every other request waits for the tree. */
    if (commit->change->end >= CHANGE_FLUSH_STEP) {
        sync_file_range(fd, 0, 0, SYNC_FILE_RANGE_WRITE);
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
    struct patch patch = patch_of(commit->change);
    uint64_t size = (uint64_t)file->st.st_size;
    patch.from = commit->only_adds ? size : patch.from;
    int result = journal_apply(&file->files->journals, commit->path ? commit->path : file->path,
                               file->fd, size, &patch);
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

/* In place, the bytes and the tag cannot change at one stroke, so the file has to be empty. */
static int assign_in_place(struct commit *commit, struct problem *problem)
{
    struct file *file = commit->file;
    file->unpinned = true;
    if (commit->old.st_size > 0) {
        return problem_set(problem, EXDEV, "it needs another format, and cannot be replaced");
    }
    file->unpinned = file_format_assign(file->files->formats, ruling_path(commit), file->fd,
                                        &file->new_format, NULL) != 0;
    return file->unpinned ? secure_format(commit, problem) : 0;
}

static int store(struct commit *commit, struct problem *problem)
{
    struct file *file = commit->file;
    if (only_restores(commit)) {
        return 0;
    }
    if (commit->path && !commit->in_place && (commit->links <= 1 || file->next_version)) {
        int result = replace(commit);
        if (!cannot_stand_in(result)) {
            return result;
        }
        if (file->next_version && result != -ENOENT) {
            log_line("%s: saved in place, since no new version can be made: %s", file->path,
                     strerror(-result));
        }
    }
    int result = file->new_format.format ? assign_in_place(commit, problem) : 0;
    return result < 0 ? result : patch_in_place(commit);
}

static int refuse_conflict(const struct commit *commit, bool was_locked, struct problem *problem)
{
    const struct patch patch = patch_of(commit->change);
    problem_set(problem, ESTALE, "%s, and was left alone",
                was_locked ? "another program kept it locked"
                           : "it changed behind the mount during the edit");
    rescue_stored(commit->file, &patch, problem);
    return -ESTALE;
}

int commit_change(struct file *file, struct change *change, struct problem *problem)
{
    int result = flusher_finish(&change->flusher);
    if (result < 0) {
        return problem_system(problem, -result, "cannot store it");
    }
    bool starts_log = file->st.st_size == 0 && !file->at_offset && !file->next_version;
    struct commit commit = {
        .file = file, .change = change, .in_place = change->is_append || starts_log};
    bool has_lock = lock_for_commit(file->fd, F_WRLCK);
    pthread_rwlock_rdlock(&file->files->commits);
    result = has_lock ? check_stored(&commit) : -ESTALE;
    if (result == 0) {
        result = confirm_format(&commit);
    }
    bool described = false;
    if (result == 0 && file->unpinned && !file->new_format.format) {
        result = secure_format(&commit, problem);
        described = result < 0;
    }
    if (result == 0) {
        result = store(&commit, problem);
        described = result == -EXDEV && file->new_format.format;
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
        file->new_format.format = NULL;
        file_restamp(file);
        file->stamp = commit.follows ? 0 : file->stamp;
    } else if (result == -ESTALE) {
        refuse_conflict(&commit, !has_lock, problem);
    } else if (!described) {
        problem_system(problem, -result, "cannot store it");
    }
    lock_for_commit(file->fd, F_UNLCK);
    return result;
}
