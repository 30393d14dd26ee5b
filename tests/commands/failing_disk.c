// Preloaded, this makes the call FAILING_CALL (close or fsync) fail on the written files whose paths hold
// FAILING_FILE but not SPARED_FILE, as NFS does over quota.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int outcome(const char* call, long number, int descriptor) {
  char link[64];
  char path[4096] = {0};
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  const char* spared = getenv("SPARED_FILE");
  const int fails = strcmp(call, getenv("FAILING_CALL")) == 0 && readlink(link, path, sizeof path - 1) > 0 &&
                    strstr(path, getenv("FAILING_FILE")) != NULL &&
                    (spared == NULL || strstr(path, spared) == NULL) &&
                    (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY;
  const int result = (int)syscall(number, descriptor);
  if (!fails) return result;
  errno = EDQUOT;
  return -1;
}

int close(int descriptor) { return outcome("close", SYS_close, descriptor); }
int fsync(int descriptor) { return outcome("fsync", SYS_fsync, descriptor); }
