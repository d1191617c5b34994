#include "xlat/copybook/copy_statement.h"

#include "xlat/base/buffer.h"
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

/* Whether the pair applies at this place in a word. A :TAG: or a (TAG) applies anywhere. */
static bool applies(const struct replacement *pair, const char *word, size_t at)
{
    size_t length = strlen(pair->from);
    if (strncmp(word + at, pair->from, length) != 0) {
        return false;
    }
    return strchr(":(", pair->from[0]) ||
           ((at == 0 || pair->trailing) && (word[at + length] == '\0' || pair->leading));
}

/* From left to right, and never in what has been put in. NULL without memory. */
static const char *replace_in_word(struct pool *pool, const char *word,
                                   const struct replacement *replacing)
{
    CLEANUP(buffer_finish) struct buffer made = {0};
    int result = 0;
    for (size_t at = 0; result == 0 && word[at];) {
        const struct replacement *pair = replacing;
        while (pair && !applies(pair, word, at)) {
            pair = pair->next;
        }
        result = buffer_append(&made, (const uint8_t *)(pair ? pair->to : word + at),
                               pair ? strlen(pair->to) : 1);
        at += pair ? strlen(pair->from) : 1;
    }
    return result < 0 ? NULL : made.size == 0 ? "" : pool_copy(pool, (char *)made.data, made.size);
}

int copy_statement_replace(struct tokens *tokens, const struct replacement *replacing)
{
    for (struct token **link = &tokens->first; *link;) {
        struct token *token = *link;
        if (replacing && token->kind == TOKEN_WORD &&
            !(token->text = replace_in_word(tokens->pool, token->text, replacing))) {
            return tokens_no_memory(tokens);
        }
        if (token->kind == TOKEN_WORD && token->text[0] == '\0') {
            *link = token->next;
        } else {
            link = &token->next;
        }
    }
    return 0;
}
