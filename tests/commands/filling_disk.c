// Preloaded, this leaves the MPI rank FULL_RANK no room for the files whose paths hold FULL_FILE.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

static int is_full(int descriptor) {
  char link[64];
  char path[4096] = {0};
  const char* rank = getenv("OMPI_COMM_WORLD_RANK");
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  if (rank == NULL || strcmp(rank, getenv("FULL_RANK")) != 0 || readlink(link, path, sizeof path - 1) <= 0 ||
      strstr(path, getenv("FULL_FILE")) == NULL)
    return 0;
  errno = ENOSPC;
  return 1;
}

int fallocate(int descriptor, int mode, off_t offset, off_t size) {
  return is_full(descriptor) ? -1 : (int)syscall(SYS_fallocate, descriptor, mode, offset, size);
}

ssize_t pwrite(int descriptor, const void* data, size_t size, off_t offset) {
  return is_full(descriptor) ? -1 : syscall(SYS_pwrite64, descriptor, data, size, offset);
}

ssize_t writev(int descriptor, const struct iovec* parts, int count) {
  return is_full(descriptor) ? -1 : syscall(SYS_writev, descriptor, parts, count);
}

ssize_t pwritev(int descriptor, const struct iovec* parts, int count, off_t offset) {
  return is_full(descriptor) ? -1 : syscall(SYS_pwritev, descriptor, parts, count, offset, 0);
}
