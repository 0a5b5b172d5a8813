#include <getopt.h>
#include <unistd.h>

extern int optind;
static int flag;
static const struct option options[] = {
    {"all", no_argument, &flag, 7}, {"name", required_argument, NULL, 'n'}, {"names", no_argument, NULL, 'N'},
    {"level", optional_argument, NULL, 'l'}, {"lever", no_argument, NULL, 'L'}, {0},
};

static void parse(const char *letters, const char *line, int kind) {
    char *words[16] = {"tool"};
    int count = 1, index = -1, letter;
    for (char *word = strtok(strdup(line), " "); word; word = strtok(NULL, " ")) words[count++] = word;
    printf("%d %s %s:", kind, letters, line);
    optind = 0;
    while ((letter = kind == 0 ? getopt(count, words, letters) : (kind == 1 ? getopt_long : getopt_long_only)(count, words, letters, options, &index)) != -1)
        printf(" (%d %s %d %d %d %d)", letter, optarg ? optarg : "-", optind, letter == '?' || letter == ':' ? optopt : 0, index, flag);
    for (int i = 1; i < count; i++) printf(i == optind ? " |%s" : " %s", words[i]);
    puts("");
}

int main(void) {
    setvbuf(stdout, NULL, _IONBF, 0), dup2(1, 2);
    const char *letters[] = {"vn:l::", ":vn:", "+vn:", "-vn:"};
    const char *lines[] = {
        "", "-v -n 3 x", "x -vn3 y z -v", "a b -n", "-l -lx y", "-q -vq - -:", "x -- -v y", "-v --", "a -v b -- c", "-n -- x",
        "--all x --name=a --name b --names", "--nam", "--lev --level=2 --level 3", "--all=1 --none --name", "--al -all -na x -vv",
    };
    for (int kind = 0; kind < 3; kind++)
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 15; j++) parse(letters[i], lines[j], kind);
}
