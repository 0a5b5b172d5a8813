/* The hash table of items, and the queue of lots in each. */
#include "stock.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_BUCKET_COUNT 4

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);

    if (memory == NULL)
        exit(EXIT_FAILURE);
    return memory;
}

unsigned name_hash(const char *name)
{
    unsigned hash = 0;

    for (; *name != '\0'; name++)
        hash = hash * 31 + (unsigned char)*name;
    return hash;
}

/* A name starts with a letter, goes on with letters, digits or hyphens, and fits an item. */
bool name_is_valid(const char *name)
{
    size_t length = strlen(name);

    if (length >= NAME_SIZE || !isalpha((unsigned char)name[0]))
        return false;
    for (size_t i = 1; i < length; i++) {
        if (!isalnum((unsigned char)name[i]) && name[i] != '-')
            return false;
    }
    return true;
}

struct stock *stock_new(void)
{
    struct stock *stock = allocate(1, sizeof *stock);

    stock->bucket_count = FIRST_BUCKET_COUNT;
    stock->buckets = allocate(stock->bucket_count, sizeof *stock->buckets);
    return stock;
}

static void drop_oldest_lot(struct item *item)
{
    struct lot *lot = item->oldest;

    item->oldest = lot->next;
    if (item->oldest == NULL)
        item->newest = NULL;
    free(lot);
}

static void item_free(struct item *item)
{
    while (item->oldest != NULL)
        drop_oldest_lot(item);
    free(item);
}

void stock_free(struct stock *stock)
{
    for (size_t i = 0; i < stock->bucket_count; i++) {
        struct item *item = stock->buckets[i];
        while (item != NULL) {
            struct item *next = item->next_in_bucket;
            item_free(item);
            item = next;
        }
    }
    free(stock->buckets);
    free(stock);
}

/* The pointer that leads to the item of this name, or the null at the end of its bucket. */
static struct item **link_to(const struct stock *stock, const char *name)
{
    struct item **link = &stock->buckets[name_hash(name) % stock->bucket_count];

    while (*link != NULL && strcmp((*link)->name, name) != 0)
        link = &(*link)->next_in_bucket;
    return link;
}

struct item *stock_find(const struct stock *stock, const char *name)
{
    return *link_to(stock, name);
}

static void double_buckets(struct stock *stock)
{
    struct item **old_buckets = stock->buckets;
    size_t old_count = stock->bucket_count;

    stock->bucket_count = old_count * 2;
    stock->buckets = allocate(stock->bucket_count, sizeof *stock->buckets);
    for (size_t i = 0; i < old_count; i++) {
        struct item *item = old_buckets[i];
        while (item != NULL) {
            struct item *next = item->next_in_bucket;
            item->next_in_bucket = NULL;
            *link_to(stock, item->name) = item;
            item = next;
        }
    }
    free(old_buckets);
}

struct item *stock_find_or_add(struct stock *stock, const char *name)
{
    struct item *item = stock_find(stock, name);

    if (item != NULL)
        return item;
    if (stock->item_count == stock->bucket_count)
        double_buckets(stock);
    item = allocate(1, sizeof *item);
    strcpy(item->name, name);
    *link_to(stock, name) = item;
    stock->item_count++;
    return item;
}

bool stock_remove(struct stock *stock, const char *name)
{
    struct item **link = link_to(stock, name);
    struct item *item = *link;

    if (item == NULL)
        return false;
    *link = item->next_in_bucket;
    item_free(item);
    stock->item_count--;
    return true;
}

static int by_name(const void *left, const void *right)
{
    const struct item *const *a = left;
    const struct item *const *b = right;

    return strcmp((*a)->name, (*b)->name);
}

struct item **stock_sorted(const struct stock *stock)
{
    struct item **items = allocate(stock->item_count + 1, sizeof *items);
    size_t count = 0;

    for (size_t i = 0; i < stock->bucket_count; i++) {
        for (struct item *item = stock->buckets[i]; item != NULL; item = item->next_in_bucket)
            items[count++] = item;
    }
    qsort(items, count, sizeof *items, by_name);
    return items;
}

void item_receive(struct item *item, int units, int unit_cost)
{
    if (item->newest != NULL && item->newest->unit_cost == unit_cost) {
        item->newest->units += units;
        return;
    }
    struct lot *lot = allocate(1, sizeof *lot);
    lot->units = units;
    lot->unit_cost = unit_cost;
    if (item->newest == NULL)
        item->oldest = lot;
    else
        item->newest->next = lot;
    item->newest = lot;
}

int item_units(const struct item *item)
{
    int units = 0;

    for (const struct lot *lot = item->oldest; lot != NULL; lot = lot->next)
        units += lot->units;
    return units;
}

long item_value(const struct item *item)
{
    long value = 0;

    for (const struct lot *lot = item->oldest; lot != NULL; lot = lot->next)
        value += (long)lot->units * lot->unit_cost;
    return value;
}

long item_take(struct item *item, int units)
{
    long cost = 0;

    while (units > 0) {
        struct lot *lot = item->oldest;
        int taken = units < lot->units ? units : lot->units;

        cost += (long)units * lot->unit_cost;
        lot->units -= taken;
        units -= taken;
        if (lot->units == 0)
            drop_oldest_lot(item);
    }
    return cost;
}
