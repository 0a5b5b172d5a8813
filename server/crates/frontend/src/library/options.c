/* `getopt` and `getopt_long` as glibc has them: operands may stand between the options, and are
   moved behind them. The messages are glibc's, because tests compare them. */

char *optarg;
int optind = 1;
int opterr = 1;
int optopt = '?';

/* The letters that are left of a word such as `-abc`. */
char *__letters;
/* The operands that were passed over are `argv[__operands_from]` up to `__operands_to`. */
int __operands_from = 1;
int __operands_to = 1;

/* Moves the operands behind the options that were read since. */
void __move_operands(char **argv) {
    for (; __operands_to < optind; __operands_from++, __operands_to++) {
        char *option = argv[__operands_to];
        __copy(argv + __operands_from + 1, argv + __operands_from, (__operands_to - __operands_from) * sizeof *argv);
        argv[__operands_from] = option;
    }
}

bool __is_operand(const char *word) { return word[0] != '-' || !word[1]; }

/* Goes to the next word with options and returns 0, or else returns what `getopt` does. `order` is
   `+` to stop at an operand, and `-` to hand it out. */
int __next_word(int argc, char **argv, char order) {
    if (__operands_from > optind) __operands_from = optind;
    if (__operands_to > optind) __operands_to = optind;
    __move_operands(argv);
    while (!order && optind < argc && __is_operand(argv[optind])) __operands_to = ++optind;
    bool ends = optind < argc && !strcmp(argv[optind], "--");
    if (ends) optind++, __move_operands(argv), __operands_to = argc;
    if (ends || optind >= argc) return optind = __operands_from, -1;
    if (!__is_operand(argv[optind])) return 0;
    return order == '+' ? -1 : (optarg = argv[optind++], 1);
}

int __short_option(int argc, char **argv, const char *letters, bool complains) {
    char letter = *__letters++;
    const char *known = letter == ':' || letter == ';' ? NULL : strchr(letters, letter);
    bool takes_rest = known && known[1] == ':';
    if (takes_rest && *__letters) optarg = __letters;
    if (takes_rest || !*__letters) __letters = NULL, optind++;
    if (!known) {
        if (complains) fprintf(stderr, "%s: invalid option -- '%c'\n", argv[0], letter);
        return optopt = letter, '?';
    }
    if (!takes_rest || optarg || known[2] == ':') return letter;
    if (optind < argc) return optarg = argv[optind++], letter;
    if (complains) fprintf(stderr, "%s: option requires an argument -- '%c'\n", argv[0], letter);
    return optopt = letter, *letters == ':' ? ':' : '?';
}

/* The option that the first `length` bytes of `name` name or start. If they start several that
   differ, `*is_ambiguous` is set. */
const struct option *__find_option(const struct option *options, const char *name, size_t length, bool *is_ambiguous) {
    const struct option *found = NULL;
    for (; options->name; options++) {
        if (strncmp(options->name, name, length)) continue;
        if (!options->name[length]) return *is_ambiguous = 0, options;
        if (!found) found = options;
        *is_ambiguous |= found->has_arg != options->has_arg || found->flag != options->flag || found->val != options->val;
    }
    return found;
}

int __long_option(int argc, char **argv, const char *letters, const struct option *options, int *index, bool complains) {
    char *word = argv[optind++], *name = word + 1 + (word[1] == '-'), *end = strchrnul(name, '=');
    const char *dashes = word[1] == '-' ? "--" : "-";
    bool is_ambiguous = 0;
    const struct option *found = __find_option(options, name, end - name, &is_ambiguous);
    if (!found && complains) fprintf(stderr, "%s: unrecognized option '%s'\n", argv[0], word);
    if (is_ambiguous && complains) {
        fprintf(stderr, "%s: option '%s' is ambiguous; possibilities:", argv[0], word);
        for (; found->name; found++)
            if (!strncmp(found->name, name, end - name)) fprintf(stderr, " '%s%s'", dashes, found->name);
        fputs("\n", stderr);
    }
    if (!found || is_ambiguous) return optopt = 0, '?';
    if (*end && found->has_arg == no_argument) {
        if (complains) fprintf(stderr, "%s: option '%s%s' doesn't allow an argument\n", argv[0], dashes, found->name);
        return optopt = found->val, '?';
    }
    if (!*end && found->has_arg == required_argument && optind >= argc) {
        if (complains) fprintf(stderr, "%s: option '%s%s' requires an argument\n", argv[0], dashes, found->name);
        return optopt = found->val, *letters == ':' ? ':' : '?';
    }
    optarg = *end ? end + 1 : found->has_arg == required_argument ? argv[optind++] : NULL;
    if (index) *index = found - options;
    return found->flag ? (*found->flag = found->val, 0) : found->val;
}

/* With `one_dash`, a word such as `-all` may be a long option too. */
int __next_option(int argc, char **argv, const char *letters, const struct option *options, int *index, bool one_dash) {
    char order = *letters == '+' || *letters == '-' ? *letters++ : 0;
    bool complains = opterr && *letters != ':';
    optarg = NULL;
    if (!optind) __operands_from = __operands_to = optind = 1, __letters = NULL;
    if (__letters) return __short_option(argc, argv, letters, complains);
    int result = __next_word(argc, argv, order);
    if (result) return result;
    char *word = argv[optind];
    bool is_long = options && word[1] == '-', is_ambiguous = 0;
    if (options && one_dash && !is_long)
        is_long = !strchr(letters, word[1]) || word[2] && __find_option(options, word + 1, strcspn(word + 1, "="), &is_ambiguous);
    if (is_long) return __long_option(argc, argv, letters, options, index, complains);
    return __letters = word + 1, __short_option(argc, argv, letters, complains);
}

int getopt(int argc, char *const *argv, const char *letters) { return __next_option(argc, (char **)argv, letters, NULL, NULL, 0); }

int getopt_long(int argc, char *const *argv, const char *letters, const struct option *options, int *index) {
    return __next_option(argc, (char **)argv, letters, options, index, 0);
}

int getopt_long_only(int argc, char *const *argv, const char *letters, const struct option *options, int *index) {
    return __next_option(argc, (char **)argv, letters, options, index, 1);
}
