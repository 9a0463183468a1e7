/* Hands the tree builders ordinary heap blocks, in allocation order or scattered. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "random.h"

enum { HEAP_LARGEST_NODE = 512 };

typedef struct {
  void **blocks;
  size_t left;
} HeapPool;

static struct {
  size_t batch; /* Blocks of one size that are shuffled together; 0 keeps allocation order. */
  size_t nodes, bytes;
  Random random;
  HeapPool pools[HEAP_LARGEST_NODE + 1];
} heap;

static inline void *heap_block(size_t size) {
#ifdef __cplusplus
  return ::operator new(size);
#else
  void *block = malloc(size);
  if (!block) {
    fputs("out of memory\n", stderr);
    exit(1);
  }
  return block;
#endif
}

static inline void heap_release(void *block) {
#ifdef __cplusplus
  ::operator delete(block);
#else
  free(block);
#endif
}

static inline void heap_refill(HeapPool *pool, size_t size) {
  if (!pool->blocks) pool->blocks = (void **)heap_block(heap.batch * sizeof(void *));
  for (size_t i = 0; i < heap.batch; i++) {
    size_t other = random_below(&heap.random, (uint32_t)i + 1);
    pool->blocks[i] = NULL;
    pool->blocks[i] = pool->blocks[other];
    pool->blocks[other] = heap_block(size);
  }
  pool->left = heap.batch;
}

/* Room for data that a node points to. `delete` or `free` releases it as usual. */
static inline void *heap_data(size_t size) {
  heap.bytes += size;
  if (!heap.batch) return heap_block(size);
  HeapPool *pool = &heap.pools[size];
  if (!pool->left) heap_refill(pool, size);
  return pool->blocks[--pool->left];
}

static inline void *heap_node(size_t size) {
  heap.nodes++;
  return heap_data(size);
}

static inline void heap_start_tree(void) {
  heap.nodes = heap.bytes = 0;
#ifdef __GLIBC__
  /* A large request makes glibc merge the last tree's blocks, so this one is in order too. */
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  void *volatile large = malloc(1 << 16);
  free(large);
#endif
}
