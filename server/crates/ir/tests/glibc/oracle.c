/* Answers one question about printf or scanf on each line. All text is in hexadecimal, after an x. */
#define _GNU_SOURCE
#include <gnu/libc-version.h>
#include <stdio.h>
#include <string.h>

static size_t read_bytes(void *to) {
    char word[1024];
    unsigned char *bytes = to;
    size_t count = 0;
    scanf("%1023s", word);
    while (sscanf(word + 1 + 2 * count, "%2hhx", &bytes[count]) == 1) count++;
    bytes[count] = 0;
    return count;
}

static void write_bytes(const void *from, size_t count) {
    const unsigned char *bytes = from;
    for (size_t i = 0; i < count; i++) printf("%02x", bytes[i]);
}

int main(void) {
    static char kind, format[512], out[8192], targets[4][48];
    static union { long i; double d; long double x; char s[512]; } value;
    printf("%s\n", gnu_get_libc_version());
    while (scanf(" %c", &kind) == 1) {
        read_bytes(format);
        size_t count = read_bytes(&value);
        if (kind == 'r') {
            FILE *in = fmemopen(value.s, count, "r");
            memset(targets, 0xEE, sizeof targets);
            int result = fscanf(in, format, targets[0], targets[1], targets[2], targets[3]);
            printf("%d %d ", result, feof(in) != 0);
            while (getc(in) != EOF) count--;
            printf("%zu ", count);
            write_bytes(targets, sizeof targets);
            fclose(in);
        } else {
            write_bytes(out, kind == 'i'   ? sprintf(out, format, value.i)
                             : kind == 'd' ? sprintf(out, format, value.d)
                             : kind == 'x' ? sprintf(out, format, value.x)
                                           : sprintf(out, format, value.s));
        }
        puts("");
    }
}
