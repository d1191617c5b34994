/* What a file keeps when a new inode takes its place. */
#pragma once

/* Gives `to` the owner, group, mode, extended attributes and ACL of `from`, or fails. */
int metadata_copy(int from, int to);

/* Gives `to` the access and modification times of `from`. */
int metadata_copy_times(int from, int to);
