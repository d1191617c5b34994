#include "fs/ops/read_order.h"

#include "fs/names/scan.h"
#include "xlat/base/buffer.h"

#include <dirent.h>
#include <stdlib.h>

enum order {
    BY_LISTING,
    BY_NAME,
    BY_INODE,
    ORDER_COUNT
};

struct ordered_file {
    ino_t inode;
    size_t name;                /* where it starts in `names` */
    uint32_t rank[ORDER_COUNT]; /* its place in each order */
};

struct read_order {
    struct buffer names;
    struct ordered_file *files;      /* by inode */
    uint32_t (*ranked)[ORDER_COUNT]; /* for each place, the index of the file that has it */
    size_t count;
    const struct ordered_file *last;
    size_t streak[ORDER_COUNT]; /* how many reads in a row have kept to each order */
};

static int compare_names(const void *left, const void *right, void *context)
{
    const char *names = context;
    return strcmp(names + ((const struct ordered_file *)left)->name,
                  names + ((const struct ordered_file *)right)->name);
}

static int compare_inodes(const void *left, const void *right)
{
    ino_t a = ((const struct ordered_file *)left)->inode;
    ino_t b = ((const struct ordered_file *)right)->inode;
    return (a > b) - (a < b);
}

static void note_ranks(struct read_order *order, enum order by)
{
    for (size_t i = 0; i < order->count; i++) {
        order->files[i].rank[by] = (uint32_t)i;
    }
}

struct read_order *read_order_create(const struct listed *entries, size_t count)
{
    struct read_order *order = calloc(1, sizeof *order);
    if (!order || !(order->files = calloc(count + 1, sizeof *order->files)) ||
        !(order->ranked = calloc(count + 1, sizeof *order->ranked))) {
        read_order_destroy(order);
        return NULL;
    }
    for (const struct listed *entry = entries; entry < entries + count; entry++) {
        size_t name = order->names.size;
        if ((entry->type == DT_REG || entry->type == DT_UNKNOWN) &&
            name_list_add(&order->names, entry->shown) == 0) {
            order->files[order->count++] = (struct ordered_file){entry->ino, .name = name};
        }
    }
    note_ranks(order, BY_LISTING);
    qsort_r(order->files, order->count, sizeof *order->files, compare_names, order->names.data);
    note_ranks(order, BY_NAME);
    qsort(order->files, order->count, sizeof *order->files, compare_inodes);
    note_ranks(order, BY_INODE);
    for (size_t i = 0; i < order->count; i++) {
        for (enum order by = 0; by < ORDER_COUNT; by++) {
            order->ranked[order->files[i].rank[by]][by] = (uint32_t)i;
        }
    }
    return order;
}

void read_order_destroy(struct read_order *order)
{
    if (order) {
        buffer_finish(&order->names);
        free(order->files);
        free(order->ranked);
        free(order);
    }
}

const char *read_order_next(struct read_order *order, ino_t inode)
{
    const struct ordered_file *before = order->last;
    const struct ordered_file *file = order->last =
        bsearch(&(struct ordered_file){.inode = inode}, order->files, order->count,
                sizeof *order->files, compare_inodes);
    enum order best = 0;
    for (enum order by = 0; by < ORDER_COUNT; by++) {
        bool follows = before && file && file->rank[by] == before->rank[by] + 1;
        order->streak[by] = follows ? order->streak[by] + 1 : 0;
        best = order->streak[by] > order->streak[best] ? by : best;
    }
    if (!file || order->streak[best] == 0 || file->rank[best] + 1 == order->count) {
        return NULL;
    }
    const struct ordered_file *next = &order->files[order->ranked[file->rank[best] + 1][best]];
    return (const char *)order->names.data + next->name;
}
