#include "fs/ops/history.h"

uint64_t history_get(struct history *history, pid_t pid, enum history_event event)
{
    pthread_mutex_lock(&history->lock);
    const struct history_slot *slot = &history->slots[(unsigned)pid % HISTORY_SLOTS];
    uint64_t id = pid && slot->pid == pid ? slot->ids[event] : 0;
    pthread_mutex_unlock(&history->lock);
    return id;
}

void history_set(struct history *history, pid_t pid, enum history_event event, uint64_t id)
{
    pthread_mutex_lock(&history->lock);
    struct history_slot *slot = &history->slots[(unsigned)pid % HISTORY_SLOTS];
    if (slot->pid != pid) {
        *slot = (struct history_slot){.pid = pid};
    }
    slot->ids[event] = id;
    pthread_mutex_unlock(&history->lock);
}
