/* Counts the ways to fill a knapsack, modulo a prime. */
#include <stdio.h>

long long ways[301][5001];

int main(void) {
    ways[0][0] = 1;
    for (int item = 1; item <= 300; item++)
        for (int room = 0; room <= 5000; room++) {
            ways[item][room] = ways[item - 1][room];
            if (room >= item)
                ways[item][room] = (ways[item][room] + ways[item - 1][room - item]) % 1000000007;
        }
    printf("%lld\n", ways[300][5000]);
}
