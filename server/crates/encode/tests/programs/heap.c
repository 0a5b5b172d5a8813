#include <stdio.h>
#include <stdlib.h>

struct node {
    int value;
    struct node *next;
};

int main(void) {
    struct node *head = NULL;
    int value;
    while (scanf("%d", &value) == 1) {
        if (value < 0)
            continue;
        struct node *fresh = malloc(sizeof *fresh);
        *fresh = (struct node){value, head};
        head = fresh;
    }
    while (head) {
        struct node *next = head->next;
        printf("%d,", head->value);
        free(head);
        head = next;
    }
    return 0;
}
