/* The stock of a warehouse: a hash table of items, each with a queue of the lots that arrived. */
#ifndef STOCK_H
#define STOCK_H

#include <stdbool.h>
#include <stddef.h>

#define NAME_SIZE 16

/* Units that were bought together, at one price. */
struct lot {
    int units;
    int unit_cost; /* in cents */
    struct lot *next;
};

struct item {
    char name[NAME_SIZE];
    int reorder_level;
    struct lot *oldest;
    struct lot *newest;
    struct item *next_in_bucket;
};

struct stock {
    struct item **buckets;
    size_t bucket_count;
    size_t item_count;
};

/* Like calloc, but ends the program if there is no memory. */
void *allocate(size_t count, size_t size);

unsigned name_hash(const char *name);
bool name_is_valid(const char *name);

struct stock *stock_new(void);
void stock_free(struct stock *stock);
struct item *stock_find(const struct stock *stock, const char *name);
struct item *stock_find_or_add(struct stock *stock, const char *name);
bool stock_remove(struct stock *stock, const char *name);

/* A new array of all items, in the order of their names. */
struct item **stock_sorted(const struct stock *stock);

void item_receive(struct item *item, int units, int unit_cost);
int item_units(const struct item *item);
long item_value(const struct item *item);

/* Takes units from the oldest lots first, and returns what they had cost. There must be enough. */
long item_take(struct item *item, int units);

#endif
