/* The directories that are being listed. An unmount may lose their releases. */
#pragma once

#include <pthread.h>

struct open_directory;

struct open_directories {
    pthread_mutex_t lock;
    struct open_directory *list;
};

void open_directories_finish(struct open_directories *directories);
