/* The record of all sales, and amounts of money. Every amount is in cents. */
#ifndef LEDGER_H
#define LEDGER_H

#include "stock.h"

struct sale {
    char name[NAME_SIZE];
    int units;
    long revenue;
    long cost;
};

struct ledger {
    struct sale *sales;
    size_t count;
    size_t capacity;
};

struct totals {
    int units;
    long revenue;
    long cost;
};

/* Reads an amount such as "12", "12.5" or "12.50"; returns -1 for anything else. */
long parse_money(const char *text);
void print_money(long cents);

/* The price of an order, after the discount for its size. */
long order_price(int units, long unit_price);

/* The profit as a share of the revenue, in whole percent. */
int margin_percent(long revenue, long cost);

void ledger_record(struct ledger *ledger, struct sale sale);
void ledger_clear(struct ledger *ledger);

/* The sums over the sales of one item, or of all items if the name is null. */
struct totals ledger_totals(const struct ledger *ledger, const char *name);

/* The name of the item of which the most units were sold, or null if there was no sale. */
const char *ledger_best_seller(const struct ledger *ledger);

#endif
