/* Prices, and a growing array of sales. */
#include "ledger.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LARGEST_WHOLE_AMOUNT 1000000

static const struct discount {
    int from_units;
    int percent;
} discounts[] = {
    {.from_units = 100, .percent = 15},
    {.from_units = 50, .percent = 10},
    {.from_units = 20, .percent = 5},
};

long parse_money(const char *text)
{
    long whole = 0;
    long cents = 0;

    if (!isdigit((unsigned char)*text))
        return -1;
    while (isdigit((unsigned char)*text)) {
        whole = whole * 10 + (*text++ - '0');
        if (whole > LARGEST_WHOLE_AMOUNT)
            return -1;
    }
    if (*text == '.') {
        text++;
        for (int worth = 10; worth > 0 && isdigit((unsigned char)*text); worth /= 10)
            cents += worth * (*text++ - '0');
    }
    return *text == '\0' ? whole * 100 + cents : -1;
}

void print_money(long cents)
{
    if (cents < 0) {
        putchar('-');
        cents = -cents;
    }
    printf("%ld.%02ld", cents / 100, cents % 100);
}

static int discount_percent(int units)
{
    for (size_t i = 0; i < sizeof discounts / sizeof discounts[0]; i++) {
        if (units >= discounts[i].from_units)
            return discounts[i].percent;
    }
    return 0;
}

long order_price(int units, long unit_price)
{
    long full_price = units * unit_price;

    return full_price - full_price * discount_percent(units) / 100;
}

int margin_percent(long revenue, long cost)
{
    if (revenue == 0)
        return 0;
    return (int)((revenue - cost) * 100 / revenue);
}

void ledger_record(struct ledger *ledger, struct sale sale)
{
    if (ledger->count == ledger->capacity) {
        ledger->capacity = ledger->capacity == 0 ? 2 : ledger->capacity * 2;
        ledger->sales = realloc(ledger->sales, ledger->capacity * sizeof sale);
        if (ledger->sales == NULL)
            exit(EXIT_FAILURE);
    }
    ledger->sales[ledger->count++] = sale;
}

void ledger_clear(struct ledger *ledger)
{
    free(ledger->sales);
    *ledger = (struct ledger){0};
}

struct totals ledger_totals(const struct ledger *ledger, const char *name)
{
    struct totals totals = {0};

    for (size_t i = 0; i < ledger->count; i++) {
        const struct sale *sale = &ledger->sales[i];
        if (name != NULL && strcmp(sale->name, name) != 0)
            continue;
        totals.units += sale->units;
        totals.revenue += sale->revenue;
        totals.cost += sale->cost;
    }
    return totals;
}

const char *ledger_best_seller(const struct ledger *ledger)
{
    const char *best = NULL;
    int most_units = 0;

    for (size_t i = 0; i < ledger->count; i++) {
        const char *name = ledger->sales[i].name;
        int units = ledger_totals(ledger, name).units;
        if (units > most_units) {
            most_units = units;
            best = name;
        }
    }
    return best;
}
