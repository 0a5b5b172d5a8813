/*
 * Keeps the books of a warehouse. Each line of the input is one command:
 *
 *   buy NAME UNITS PRICE    a lot arrives
 *   sell NAME UNITS PRICE   units leave, the oldest first
 *   level NAME UNITS        warn when fewer than this are left
 *   drop NAME               forget an item
 *   list                    what is in stock, and what it is worth
 *   report                  revenue, profit and the best seller
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ledger.h"
#include "stock.h"

#define LINE_SIZE 80
#define MAX_WORDS 4
#define MAX_UNITS 10000

struct warehouse {
    struct stock *stock;
    struct ledger ledger;
};

/* The arguments of a command; those that it does not take are zero. */
struct order {
    const char *name;
    int units;
    long price;
};

static void buy(struct warehouse *warehouse, struct order order)
{
    struct item *item = stock_find_or_add(warehouse->stock, order.name);

    item_receive(item, order.units, (int)order.price);
}

static void sell(struct warehouse *warehouse, struct order order)
{
    struct item *item = stock_find(warehouse->stock, order.name);
    int available = item == NULL ? 0 : item_units(item);

    if (available < order.units) {
        printf("only %d of %s in stock\n", available, order.name);
        return;
    }
    struct sale sale = {.units = order.units};
    strcpy(sale.name, order.name);
    sale.revenue = order_price(order.units, order.price);
    sale.cost = item_take(item, order.units);
    ledger_record(&warehouse->ledger, sale);
    if (item_units(item) < item->reorder_level)
        printf("reorder %s\n", item->name);
}

static void level(struct warehouse *warehouse, struct order order)
{
    stock_find_or_add(warehouse->stock, order.name)->reorder_level = order.units;
}

static void drop(struct warehouse *warehouse, struct order order)
{
    if (!stock_remove(warehouse->stock, order.name))
        printf("there is no %s\n", order.name);
}

static void list(struct warehouse *warehouse, struct order order)
{
    struct item **items = stock_sorted(warehouse->stock);

    (void)order;
    for (size_t i = 0; i < warehouse->stock->item_count; i++) {
        printf("%s: %d worth ", items[i]->name, item_units(items[i]));
        print_money(item_value(items[i]));
        putchar('\n');
    }
    free(items);
}

static void report(struct warehouse *warehouse, struct order order)
{
    struct totals totals = ledger_totals(&warehouse->ledger, NULL);
    const char *best = ledger_best_seller(&warehouse->ledger);

    (void)order;
    printf("revenue ");
    print_money(totals.revenue);
    printf(", profit ");
    print_money(totals.revenue - totals.cost);
    printf(" (%d%%)\n", margin_percent(totals.revenue, totals.cost));
    if (best != NULL)
        printf("best seller: %s\n", best);
}

static const struct command {
    const char *verb;
    int word_count;
    void (*run)(struct warehouse *, struct order);
} commands[] = {
    {"buy", 4, buy},
    {"sell", 4, sell},
    {"level", 3, level},
    {"drop", 2, drop},
    {"list", 1, list},
    {"report", 1, report},
};

static const struct command *find_command(const char *verb)
{
    for (size_t i = 0; i < sizeof commands / sizeof commands[0]; i++) {
        if (strcmp(commands[i].verb, verb) == 0)
            return &commands[i];
    }
    return NULL;
}

/* Returns the number of words, of which the first MAX_WORDS are kept. */
static int split_words(char *line, char *words[])
{
    int count = 0;

    for (char *word = strtok(line, " \n"); word != NULL; word = strtok(NULL, " \n")) {
        if (count < MAX_WORDS)
            words[count] = word;
        count++;
    }
    return count;
}

static bool parse_order(char *words[], int count, struct order *order)
{
    if (count > 1) {
        order->name = words[1];
        if (!name_is_valid(order->name))
            return false;
    }
    if (count > 2) {
        order->units = atoi(words[2]);
        if (order->units <= 0 || order->units > MAX_UNITS)
            return false;
    }
    if (count > 3)
        order->price = parse_money(words[3]);
    return order->price >= 0;
}

static void run_line(struct warehouse *warehouse, char *line)
{
    char *words[MAX_WORDS];
    int count = split_words(line, words);
    struct order order = {0};

    if (count == 0)
        return;
    const struct command *command = find_command(words[0]);
    if (command == NULL)
        printf("unknown command %s\n", words[0]);
    else if (count != command->word_count || !parse_order(words, count, &order))
        printf("wrong arguments for %s\n", command->verb);
    else
        command->run(warehouse, order);
}

int main(void)
{
    struct warehouse warehouse = {.stock = stock_new()};
    char line[LINE_SIZE];

    while (fgets(line, sizeof line, stdin) != NULL)
        run_line(&warehouse, line);
    ledger_clear(&warehouse.ledger);
    stock_free(warehouse.stock);
    return 0;
}
