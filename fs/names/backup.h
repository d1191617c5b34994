/* A second name for a version that has to stay where it is. */
#pragma once

/* A make_fn whose context is the stored name of a regular file: a hard link, or failing it a copy.
 */
int backup_make(void *original, int dir_fd, const char *stored);
