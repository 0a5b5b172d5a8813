/* Sorts the numbers that it reads by inserting each into a linked list. */
#include <stdio.h>
#include <stdlib.h>

struct node {
    int value;
    struct node *next;
};

static struct node *insert(struct node *head, int value)
{
    struct node *node = malloc(sizeof *node);

    node->value = value;
    if (head == NULL || value < head->value) {
        node->next = head;
        return node;
    }
    struct node *before = head;
    while (before->next != NULL && before->next->value < value)
        before = before->next;
    node->next = NULL;
    before->next = node;
    return head;
}

int main(void)
{
    struct node *list = NULL;
    int value;

    while (scanf("%d", &value) == 1)
        list = insert(list, value);
    while (list != NULL) {
        struct node *rest = list->next;
        printf("%d\n", list->value);
        free(list);
        list = rest;
    }
    return 0;
}
