/* ctype.h in the C locale. True is the bit that glibc's table has for the class. There are no
   branches, so that a symbolic character makes no paths. */

int isupper(int c) { return (c + 0U - 'A' < 26) << 8; }
int islower(int c) { return (c + 0U - 'a' < 26) << 9; }
int isalpha(int c) { return ((c | 32U) - 'a' < 26) << 10; }
int isdigit(int c) { return (c + 0U - '0' < 10) << 11; }
int __builtin_isdigit(int c) { return c + 0U - '0' < 10; }
int isxdigit(int c) { return ((c + 0U - '0' < 10) | ((c | 32U) - 'a' < 6)) << 12; }
int isspace(int c) { return ((c == ' ') | (c + 0U - '\t' < 5)) << 13; }
int isprint(int c) { return (c + 0U - ' ' < 95) << 14; }
int isgraph(int c) { return (c + 0U - '!' < 94) << 15; }
int isblank(int c) { return (c == ' ') | (c == '\t'); }
int iscntrl(int c) { return ((c + 0U < ' ') | (c == 127)) << 1; }
int ispunct(int c) { return ((c + 0U - '!' < 94) & !isalnum(c)) << 2; }
int isalnum(int c) { return ((c + 0U - '0' < 10) | ((c | 32U) - 'a' < 26)) << 3; }
int isascii(int c) { return c + 0U < 128; }
int toascii(int c) { return c & 127; }
int tolower(int c) { return c + ((c + 0U - 'A' < 26) << 5) + ((c + 128U < 127) << 8); }
int toupper(int c) { return c - ((c + 0U - 'a' < 26) << 5) + ((c + 128U < 127) << 8); }
