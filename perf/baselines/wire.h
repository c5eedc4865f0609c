// What the load generator and the baseline receiver share.
#pragma once
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>

static inline void check(int ok, const char* what) {
  if (!ok) perror(what), exit(1);
}

// The clock by which the kernel stamps packets.
static inline int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_REALTIME, &time);
  return time.tv_sec * 1000000000 + time.tv_nsec;
}

static inline void pin(int core) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  CPU_SET(core, &cores);
  check(!sched_setaffinity(0, sizeof cores, &cores), "pin");
}

static inline struct sockaddr_in address(const char* host, const char* port) {
  return (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(atoi(port)), .sin_addr = {inet_addr(host)}};
}

// The receive buffer that Touchline asks for by default.
enum { BUFFER_BYTES = 16 << 20 };

static inline int listen_on(struct sockaddr_in where) {
  const int descriptor = socket(AF_INET, SOCK_DGRAM, 0), bytes = BUFFER_BYTES;
  if (setsockopt(descriptor, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof bytes)) setsockopt(descriptor, SOL_SOCKET, SO_RCVBUF, &bytes, sizeof bytes);
  check(!bind(descriptor, (struct sockaddr*)&where, sizeof where), "bind");
  return descriptor;
}

// Memory that is already paged in.
static inline void* resident(size_t size) {
  void* memory = malloc(size + 1);
  check(memory != NULL, "malloc");
  explicit_bzero(memory, size);
  return memory;
}

static inline uint8_t* load(const char* path, size_t* size) {
  struct stat status;
  FILE* file = fopen(path, "rb");
  check(file && !stat(path, &status), path);
  uint8_t* bytes = resident(*size = status.st_size);
  check(fread(bytes, 1, *size, file) == *size, path);
  fclose(file);
  return bytes;
}

static inline void save(const char* path, const void* bytes, size_t size) {
  FILE* file = fopen(path, "wb");
  check(file && fwrite(bytes, 1, size, file) == size && !fclose(file), path);
}
