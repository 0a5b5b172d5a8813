/* Builds a search tree on the heap. */
#include <stdio.h>
#include <stdlib.h>

struct node {
    unsigned key;
    struct node *left, *right;
};

struct node *insert(struct node *node, unsigned key) {
    if (!node) {
        node = calloc(1, sizeof *node);
        node->key = key;
    } else if (key < node->key) {
        node->left = insert(node->left, key);
    } else {
        node->right = insert(node->right, key);
    }
    return node;
}

int main(void) {
    struct node *root = NULL;
    unsigned key = 1;
    for (int i = 0; i < 30000; i++) root = insert(root, key = key * 1664525 + 1013904223);
    printf("%u\n", root->key);
}
