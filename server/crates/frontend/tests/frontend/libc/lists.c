#include <sys/queue.h>

struct item { int n; SLIST_ENTRY(item) s; LIST_ENTRY(item) l; STAILQ_ENTRY(item) q; TAILQ_ENTRY(item) t; } items[6] = {{0}, {1}, {2}, {3}, {4}, {5}}, *it;
SLIST_HEAD(, item) single = SLIST_HEAD_INITIALIZER(single);
LIST_HEAD(, item) both = LIST_HEAD_INITIALIZER(both);
STAILQ_HEAD(, item) queue = STAILQ_HEAD_INITIALIZER(queue), more;
TAILQ_HEAD(tail, item) tail = TAILQ_HEAD_INITIALIZER(tail), rest;

static void show(void) {
    SLIST_FOREACH(it, &single, s) printf("s%d", it->n);
    LIST_FOREACH(it, &both, l) printf("l%d", it->n);
    STAILQ_FOREACH(it, &queue, q) printf("q%d", it->n);
    TAILQ_FOREACH(it, &tail, t) printf("t%d", it->n);
    TAILQ_FOREACH_REVERSE(it, &tail, tail, t) printf("r%d", it->n);
    printf(" %d %d %d %d\n", SLIST_EMPTY(&single), LIST_EMPTY(&both), STAILQ_EMPTY(&queue), TAILQ_EMPTY(&tail));
}

int main(void) {
    struct item *a = items, *b = a + 1, *c = a + 2, *d = a + 3, *e = a + 4, *f = a + 5;
    show();
    SLIST_INSERT_HEAD(&single, a, s); SLIST_INSERT_HEAD(&single, b, s); SLIST_INSERT_AFTER(b, c, s);
    LIST_INSERT_HEAD(&both, a, l); LIST_INSERT_BEFORE(a, b, l); LIST_INSERT_AFTER(a, c, l); LIST_INSERT_AFTER(b, d, l);
    STAILQ_INSERT_HEAD(&queue, a, q); STAILQ_INSERT_TAIL(&queue, b, q); STAILQ_INSERT_AFTER(&queue, b, c, q);
    TAILQ_INSERT_TAIL(&tail, a, t); TAILQ_INSERT_HEAD(&tail, b, t); TAILQ_INSERT_BEFORE(a, c, t); TAILQ_INSERT_AFTER(&tail, a, d, t);
    show();
    SLIST_REMOVE(&single, a, item, s); SLIST_REMOVE_HEAD(&single, s); LIST_REMOVE(b, l); LIST_REMOVE(c, l);
    STAILQ_REMOVE(&queue, c, item, q); STAILQ_REMOVE_HEAD(&queue, q); TAILQ_REMOVE(&tail, d, t); TAILQ_REMOVE(&tail, b, t);
    STAILQ_INIT(&more); STAILQ_INSERT_TAIL(&more, e, q); STAILQ_CONCAT(&queue, &more); STAILQ_CONCAT(&queue, &more); STAILQ_INSERT_TAIL(&queue, f, q);
    TAILQ_INIT(&rest); TAILQ_INSERT_TAIL(&rest, e, t); TAILQ_CONCAT(&tail, &rest, t); TAILQ_CONCAT(&tail, &rest, t); TAILQ_INSERT_TAIL(&tail, f, t);
    show();
}
