"""Reads seeded 4 KiB pieces of a file to standard output: random_reads.py FILE COUNT."""

import os
import random
import sys

fd = os.open(sys.argv[1], os.O_RDONLY)
os.posix_fadvise(fd, 0, 0, os.POSIX_FADV_RANDOM)
pages = os.fstat(fd).st_size // 4096
rng = random.Random(3)
for _ in range(int(sys.argv[2])):
    sys.stdout.buffer.write(os.pread(fd, 4096, rng.randrange(pages) * 4096))
