#include <setjmp.h>
#include <stdio.h>

jmp_buf failed;

int checked(int n) {
    if (n % 3 == 0) longjmp(failed, n);
    return n + 1;
}

int attempt(int n) {
    int result = 0, code = setjmp(failed);
    if (code == 0) result = checked(n);
    else printf("[%d]", code);
    return result;
}

int main(void) {
    int n = 0, sum = 0;
    scanf("%d", &n);
    for (int i = 0; i < 3; i++) sum += attempt(n + i);
    printf("%d\n", sum);
    return 0;
}
