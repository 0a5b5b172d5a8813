#include <dirent.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

static int put(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    return fputs(text, file), fclose(file);
}

static long size(const char *path) {
    struct stat status;
    return stat(path, &status) ? -1 : S_ISDIR(status.st_mode) ? 1000 : status.st_size;
}

static int by_name(const void *a, const void *b) { return strcmp(a, b); }

static void list(const char *path) {
    char names[8][16];
    int count = 0;
    DIR *folder = opendir(path);
    for (struct dirent *entry; (entry = readdir(folder));) strcpy(names[count++], entry->d_name);
    closedir(folder);
    qsort(names, count, sizeof *names, by_name);
    while (count) printf("%s|", names[--count]);
}

static void names(void) {
    TRY(mkdir("d", 0777)); TRY(mkdir("d", 0777)); TRY(mkdir("no/d", 0777)); TRY(mkdir("e/", 0777));
    put("d/f", "abc"), put("g", "");
    TRY(mkdir("g", 0777)); TRY(mkdir("g/x", 0777)); TRY(mkdir("", 0777));
    OPENS(fopen("none", "r")); OPENS(fopen("no/f", "w")); OPENS(fopen("", "w")); OPENS(fopen("g/x", "r"));
    OPENS(fopen("d", "w")); OPENS(fopen("d", "r")); OPENS(fopen("d", "r+")); OPENS(fopen("g", "wx"));
    OPENS(fopen("g", "z")); OPENS(fopen("g/", "r")); OPENS(fopen("new/", "w")); OPENS(fopen("./e/..//d/f", "r"));
    OPENS(fopen("no/../g", "r")); OPENS(fopen(memset(calloc(301, 1), 'x', 300), "w"));
    TRY(size("d/f")); TRY(size("d")); TRY(size("none")); TRY(size("g/"));
    TRY(access("g", R_OK | W_OK)); TRY(access("none", F_OK)); TRY(access("d", X_OK)); TRY(access("g", X_OK));
    TRY(unlink("d")); TRY(unlink("none")); TRY(rmdir("d")); TRY(rmdir("g")); TRY(rmdir("e/.")); TRY(remove("d"));
    TRY(rename("none", "x")); TRY(rename("g", "d")); TRY(rename("d", "g")); TRY(rename("d", "d/in"));
    TRY(rename("e", "d")); TRY(rename("g", "no/g")); TRY(rename("g", "g")); TRY(rename("d/f", "d")); TRY(rename(".", "x"));
    TRY(rename("d", "e")); TRY(size("e/f")); TRY(size("d")); TRY(rename("g", "e/f")); TRY(size("e/f"));
    OPENS(opendir("none")); OPENS(opendir("e/f")); TRY(chdir("e/f")); TRY(chdir("e")); TRY(size("f"));
    char path[4096], pattern[] = "tXXXXXX", bad[] = "tXX";
    puts(strrchr(getcwd(path, sizeof path), '/')), puts(strrchr(realpath("../e/./f", path), '/'));
    OPENS(getcwd(path, 2)); OPENS(realpath("none", path));
    put("a", "1"), mkdir("b", 0777), put("b/c", "1"), list(".");
    TRY(mkstemp(bad)); TRY(close(mkstemp(pattern))); TRY(remove(pattern)); TRY(remove(pattern));
    const char *paths[] = {"", "/", "a", "a/", "/a", "a//b//", "/a/b/c", "."};
    for (int i = 0; i < 8; i++) printf("%s %s\n", dirname(strdup(paths[i])), basename(strdup(paths[i])));
}

static void streams(void) {
    char text[32] = "", *line = NULL;
    size_t room;
    put("s", "one\ntwo");
    FILE *in = fopen("s", "r"), *out = fopen("t", "w"), *folder = fopen(".", "r");
    TRY(ferror(in)); TRY(fwrite("x", 1, 1, in) - 1); TRY(!!ferror(in)); clearerr(in); TRY(ferror(in));
    printf("%d %d %d\n", fputc('x', in), fputs("x", in), fprintf(in, "%d", 1));
    printf("%d %d\n", fputc('x', out), fputs("x", out));
    TRY(fread(text, 1, 1, out) - 1); TRY(!!ferror(out)); TRY(feof(out)); OPENS(fgets(text, 9, out));
    TRY(fread(text, 1, 1, folder) - 1); clearerr(folder), clearerr(in); TRY(getline(&line, &room, folder));
    TRY(fseek(in, -1, SEEK_SET)); TRY(fseek(in, 0, 9)); TRY(fseek(in, -3, SEEK_END)); TRY(ftell(in));
    TRY(remove("s")); TRY(getline(&line, &room, in)); TRY(getline(&line, &room, in));
    FILE *nothing = fopen("/dev/null", "w+");
    fputs("gone", nothing), rewind(nothing);
    TRY(getc(nothing));
    FILE *memory = open_memstream(&line, &room);
    fprintf(memory, "%d", 12), fflush(memory), printf("%s %zu\n", line, room);
    fputs("34", memory), fclose(memory), printf("%s %zu\n", line, room);
    int number;
    fscanf(fmemopen("567", 2, "r"), "%d", &number);
    memory = fmemopen(text, 8, "w"), fprintf(memory, "<%d>", number), fclose(memory), puts(text);
}

static void descriptors(void) {
    char text[16] = "";
    struct stat first, second;
    TRY(open("none", O_RDONLY)); TRY(open("none", O_WRONLY)); TRY(open(".", O_WRONLY)); TRY(open("no/x", O_CREAT | O_RDWR, 0600));
    int file = open("u", O_CREAT | O_EXCL | O_WRONLY, 0600);
    TRY(open("u", O_CREAT | O_EXCL | O_WRONLY, 0600)); TRY(open("u", O_RDONLY | O_DIRECTORY));
    TRY(write(file, "hello", 5)); TRY(read(file, text, 1)); OPENS(fdopen(file, "r")); TRY(close(file)); TRY(close(file));
    TRY(write(file, "x", 1)); TRY(read(99, text, 1)); TRY(close(-1)); TRY(lseek(99, 0, SEEK_SET)); TRY(fstat(99, &first));
    file = open("u", O_WRONLY), write(file, "J", 1), close(file);
    file = open("u", O_WRONLY | O_APPEND), write(file, "!", 1), close(file);
    file = open("u", O_RDWR);
    TRY(read(file, text, 15)); TRY(read(file, text, 15)); puts(text);
    TRY(lseek(file, -9, SEEK_CUR)); TRY(ftruncate(file, 2)); TRY(ftruncate(file, -1)); TRY(pread(file, text, 9, 1));
    fstat(file, &first), stat("u", &second), printf("%ld %d", first.st_size, first.st_ino == second.st_ino);
    stat("t", &second), printf(" %d\n", first.st_ino == second.st_ino);
    TRY(read(open(".", O_RDONLY), text, 1)); TRY(isatty(file) - 1);
    int ends[2], saved = dup(1);
    fflush(stdout), pipe(ends), dup2(ends[1], 1), close(ends[1]);
    printf("caught"), fflush(stdout), dup2(saved, 1), close(saved);
    TRY(read(ends[0], text, 15)); puts(text);
}

int main(void) { names(), streams(), descriptors(); }
