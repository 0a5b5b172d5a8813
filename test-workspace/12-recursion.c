/* Raises a number to a power by repeated squaring. The tests call the function; there is no main. */

long power(long base, int exponent)
{
    if (exponent == 0)
        return 1;
    long half = power(base, exponent / 2);
    if (exponent % 2 == 0)
        return half * half;
    return half * half + base;
}
