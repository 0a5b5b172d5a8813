/* Finds a value in a sorted array. The asserts in main are the specification. */
#include <assert.h>

static int find(const int *items, int count, int wanted)
{
    int low = 0;
    int high = count - 1;

    while (low < high) {
        int middle = low + (high - low) / 2;
        if (items[middle] == wanted)
            return middle;
        if (items[middle] < wanted)
            low = middle + 1;
        else
            high = middle - 1;
    }
    return -1;
}

int main(void)
{
    const int primes[] = {2, 3, 5, 7, 11};

    assert(find(primes, 5, 5) == 2);
    assert(find(primes, 5, 2) == 0);
    assert(find(primes, 5, 11) == 4);
    assert(find(primes, 5, 3) == 1);
    assert(find(primes, 5, 4) == -1);
    return 0;
}
