/* A binary search tree, built by loop and measured by recursion. */
#include <stddef.h>

#include "workload.h"

struct node {
    struct node *left, *right;
    uint16_t key;
};
static struct node Nodes[150];

static unsigned height(const struct node *node)
{
    if (!node) {
        return 0;
    }
    unsigned left = height(node->left);
    unsigned right = height(node->right);
    return 1 + (left > right ? left : right);
}

uint32_t workload(void)
{
    struct node *root = NULL;
    for (size_t i = 0; i < 150; i++) {
        struct node **link = &root;
        Nodes[i].key = (uint16_t)next_random();
        while (*link) {
            link = Nodes[i].key < (*link)->key ? &(*link)->left : &(*link)->right;
        }
        *link = &Nodes[i];
    }
    return height(root);
}
