#include <stdio.h>

int main(void) {
    float a, b;
    scanf("%f %f", &a, &b);
    float larger = a;
    if (b > a)
        larger = b;
    double half = larger / 2;
    int whole = -larger;
    printf("%.2f %d %g\n", half, whole, b);
    return 0;
}
