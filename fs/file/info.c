#include "fs/file/info.h"

#include "fs/file/file_cache.h"
#include "fs/file/load.h"
#include "xlat/base/escape.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void print_field(FILE *stream, const char *label, const char *value)
{
    fprintf(stream, "%s: ", label);
    escape_print(stream, value);
    fputc('\n', stream);
}

static void print_settings(FILE *stream, const struct file *file, const char *path)
{
    char lines[INFO_SIZE / 2];
    classify_explain(file->files->formats, path, file->fd, lines, sizeof lines);
    fputs("settings:\n", stream);
    char *rest = NULL;
    for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        fputs("  ", stream);
        escape_print(stream, line);
        fputc('\n', stream);
    }
}

static const char *name_of_kind(const struct file *file)
{
    if (file->kind == &undecided_kind) {
        return "undecided until something is written";
    }
    if (file->kind == &untouched_kind) {
        return "untouched";
    }
    return file->kind == &bytewise_kind ? "converted byte for byte" : "converted";
}

static void print_contents(FILE *stream, struct file *file, const char *path)
{
    struct problem problem = {0};
    int result = file_open_stored(file, &problem);
    if (result == 0) {
        print_settings(stream, file, path);
        result = file_load(file, true, &problem);
    }
    if (result == 0) {
        print_field(stream, "contents", name_of_kind(file));
        fprintf(stream, "size: %" PRIu64 " bytes shown, %" PRIu64 " stored\n",
                file->kind->size(file), (uint64_t)file->st.st_size);
        result = file_check_readable(file, &problem);
    }
    if (result < 0) {
        print_field(stream, "cannot be opened", problem.text);
        return;
    }
    if (file_check_writable(file, &problem) < 0) {
        print_field(stream, "cannot be written", problem.text);
    }
    if (file->view && view_misfit(file->view)) {
        print_field(stream, "warning", view_misfit(file->view));
    }
    if (file->line_end != LINE_END_UNKNOWN) {
        print_field(stream, "line end", file->line_end == LINE_END_NL ? "NL (0x15)" : "LF (0x25)");
    }
}

static void print_file(FILE *stream, struct file *file, const char *path)
{
    file_queue_to_write(file);
    print_contents(stream, file, path);
    file_rest(file);
    pthread_rwlock_unlock(&file->lock);

    pthread_mutex_lock(&file->files->lock);
    print_field(stream, "last error", file->node->last_error ? file->node->last_error : "none");
    pthread_mutex_unlock(&file->files->lock);
}

int info_write(struct files *files, struct node *node, char out[INFO_SIZE])
{
    char *path = NULL;
    int result = nodes_path(&files->tree->nodes, node, 0, &path, NULL);
    if (result < 0) {
        return result;
    }
    struct file *file = S_ISREG(node->type) ? files_acquire(files, node) : NULL;
    memset(out, 0, INFO_SIZE);
    FILE *stream = fmemopen(out, INFO_SIZE - 1, "w");
    if (stream) {
        print_field(stream, "stored name", *path ? path : ".");
        print_field(stream, "backing directory", files->tree->root_path);
        if (file) {
            print_file(stream, file, path);
        }
        fclose(stream);
    }
    files_release(file);
    free(path);
    return stream ? (int)strlen(out) : -ENOMEM;
}
