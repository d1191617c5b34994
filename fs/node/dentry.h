/* A shown name that a request is about to change, and what it means now. */
#pragma once

#include "fs/names/naming.h"

struct gateway;
struct node;

struct site {
    struct gateway *gateway;
    struct node *parent;
    const char *shown;
    struct node *node;  /* NULL if the name is free; else it stays alive until site_finish */
    struct match match; /* of `node` */
    char *path;         /* the stored path that it has, or would get; NULL if it can have none */
};

/* Call site_finish whatever the result. A free name is no failure. */
int site_find(struct gateway *gateway, struct node *parent, const char *shown, struct site *site);

/* For a free name: works out `path`, for an entry of this type. */
int site_predict(struct site *site, bool is_directory);

void site_finish(struct site *site);

static inline bool site_is_file(const struct site *site)
{
    return site->node && S_ISREG(site->match.st.st_mode);
}
