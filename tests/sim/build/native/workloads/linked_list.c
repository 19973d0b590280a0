/* Pointer chasing: sorted insertion and reversal. */
#include <stddef.h>

#include "workload.h"

struct node {
    struct node *next;
    uint32_t key;
};
static struct node Nodes[80];

uint32_t workload(void)
{
    struct node *head = NULL;
    for (struct node *node = Nodes; node < Nodes + 80; node++) {
        struct node **link = &head;
        node->key = next_random();
        while (*link && (*link)->key < node->key) {
            link = &(*link)->next;
        }
        node->next = *link;
        *link = node;
    }
    struct node *reversed = NULL;
    while (head) {
        struct node *rest = head->next;
        head->next = reversed;
        reversed = head;
        head = rest;
    }
    return reversed->next->key;
}
