#include "fs/ops/history.h"

uint64_t intent_get(struct intents *intents, pid_t pid, enum intent intent)
{
    pthread_mutex_lock(&intents->lock);
    const struct intent_slot *slot = &intents->slots[(unsigned)pid % INTENT_SLOTS];
    uint64_t id = slot->pid == pid ? slot->ids[intent] : 0;
    pthread_mutex_unlock(&intents->lock);
    return id;
}

void intent_set(struct intents *intents, pid_t pid, enum intent intent, uint64_t id)
{
    pthread_mutex_lock(&intents->lock);
    struct intent_slot *slot = &intents->slots[(unsigned)pid % INTENT_SLOTS];
    if (slot->pid != pid) {
        *slot = (struct intent_slot){.pid = pid};
    }
    slot->ids[intent] = id;
    pthread_mutex_unlock(&intents->lock);
}
