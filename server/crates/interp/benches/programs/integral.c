/* The area of a circle by the midpoint rule. */
#include <math.h>
#include <stdio.h>

int main(void) {
    double sum = 0, width = 1e-6;
    for (int i = 0; i < 1000000; i++) {
        double x = (i + 0.5) * width;
        sum += sqrt(1 - x * x) * width;
    }
    printf("%.9f\n", 4 * sum);
}
