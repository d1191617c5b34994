#include "xlat/copybook/copy_statement.h"

#include "xlat/base/cleanup.h"

#include <dirent.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

/* Lower is better; SIZE_MAX for a file that is not meant. */
static size_t rank(const char *file, const char *name)
{
    static const char *const extensions[] = {".cpy", ".copy", "", ".cbl", ".cob", ".txt"};
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(extensions) && strncasecmp(file, name, length) == 0; i++) {
        if (strcasecmp(file + length, extensions[i]) == 0) {
            return 2 * i + (strncmp(file, name, length) != 0);
        }
    }
    return SIZE_MAX;
}

int copy_statement_find_file(const char *name, const char **path, const struct tokens *at)
{
    const char *slash = strrchr(at->file, '/');
    const char *folder = pool_copy(at->pool, at->file, slash ? (size_t)(slash - at->file) + 1 : 0);
    if (!folder) {
        return tokens_no_memory(at);
    }
    size_t best = SIZE_MAX;
    DIR *listing = opendir(*folder ? folder : ".");
    for (const struct dirent *file; listing && (file = readdir(listing));) {
        size_t found = file->d_type == DT_DIR ? SIZE_MAX : rank(file->d_name, name);
        if (found < best) {
            best = found;
            *path = pool_print(at->pool, "%s%s", folder, file->d_name);
        }
    }
    if (listing) {
        closedir(listing);
    }
    if (best == SIZE_MAX) {
        return tokens_fail(at, "COPY finds no file %.64s, or %.64s.cpy, in the same folder", name,
                           name);
    }
    return *path ? 0 : tokens_no_memory(at);
}

/* Where the pair applies in a word, or NULL. A :TAG: or a (TAG) applies anywhere. */
static const char *find_replaced(const char *word, const struct replacement *pair)
{
    size_t size = strlen(word);
    size_t length = strlen(pair->from);
    if (strchr(":(", pair->from[0])) {
        return strstr(word, pair->from);
    }
    if (size < length || (size > length && !pair->leading && !pair->trailing)) {
        return NULL;
    }
    const char *at = pair->trailing ? word + size - length : word;
    return strncmp(at, pair->from, length) == 0 ? at : NULL;
}

int copy_statement_replace(struct tokens *tokens, const struct replacement *replacing)
{
    for (struct token **link = &tokens->first; *link;) {
        struct token *token = *link;
        for (const struct replacement *pair = replacing; pair && token->kind == TOKEN_WORD;
             pair = pair->next) {
            const char *at = find_replaced(token->text, pair);
            if (at) {
                const char *text = pool_print(tokens->pool, "%.*s%s%s", (int)(at - token->text),
                                              token->text, pair->to, at + strlen(pair->from));
                if (!text) {
                    return tokens_no_memory(tokens);
                }
                token->text = text;
                break;
            }
        }
        if (token->kind == TOKEN_WORD && token->text[0] == '\0') {
            *link = token->next;
        } else {
            link = &token->next;
        }
    }
    return 0;
}
