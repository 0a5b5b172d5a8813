/* unistd.h, fcntl.h, sys/stat.h and dirent.h, on files that exist only in memory. The calls that
   they build on are in `ir::stream`. A descriptor is the number of its stream, less one. */

int unlink(const char *path) { return __or_errno(__remove_file(path)); }
int rmdir(const char *path) { return __or_errno(__remove_folder(path)); }
int mkdir(const char *path, mode_t mode) { return __or_errno(__make_folder(path)); }
int chdir(const char *path) { return __or_errno(__change_folder(path)); }
int rename(const char *from, const char *to) { return __or_errno(__rename(from, to)); }
int remove(const char *path) { return __status(path) ? unlink(path) : rmdir(path); }

/* Every file can be read and written, and none can be executed. */
int access(const char *path, int wanted) {
    long status = __status(path);
    return __or_errno(status > 0 && wanted & X_OK ? -EACCES : status) < 0 ? -1 : 0;
}

int __fill_status(long status, struct stat *to) {
    if (__or_errno(status) < 0) return -1;
    long size = status ? status & 0xFFFFFFFF : 4096;
    *to = (struct stat){.st_dev = 1, .st_ino = (status >> 32) + 1, .st_nlink = status ? 1 : 2,
                        .st_mode = status ? S_IFREG | 0644 : S_IFDIR | 0755, .st_uid = getuid(), .st_gid = getgid(),
                        .st_size = size, .st_blksize = 4096, .st_blocks = (size + 4095) / 4096 * 8};
    to->st_atime = to->st_mtime = to->st_ctime = __START_OF_TIME;
    return 0;
}

int stat(const char *path, struct stat *to) { return __fill_status(__status(path), to); }
int lstat(const char *path, struct stat *to) { return stat(path, to); }

/* Null, with `errno` set, unless it is open and can do one of these: 1 to read, 2 to write. */
FILE *__descriptor(int descriptor, int abilities) {
    FILE *stream = (FILE *)(descriptor + 1L);
    return __abilities(stream) & abilities ? stream : (errno = EBADF, NULL);
}

int fileno(FILE *stream) { return (long)stream - 1; }
int isatty(int descriptor) { return errno = __descriptor(descriptor, 3) ? ENOTTY : EBADF, 0; }
int fsync(int descriptor) { return __descriptor(descriptor, 3) ? 0 : -1; }

int fstat(int descriptor, struct stat *to) {
    FILE *stream = __descriptor(descriptor, 3);
    return stream ? __fill_status(__stream_status(stream), to) : -1;
}

int ftruncate(int descriptor, off_t length) {
    FILE *stream = __descriptor(descriptor, 3);
    return stream ? __or_errno(__truncate(stream, length)) : -1;
}

FILE *fdopen(int descriptor, const char *mode) {
    FILE *stream = __descriptor(descriptor, 3);
    int wanted = strchr(mode, '+') ? 3 : *mode == 'r' ? 1 : 2;
    return stream && (__abilities(stream) & wanted) != wanted ? (errno = EINVAL, NULL) : stream;
}

/* A file that is opened only for writing, and keeps its contents, can be read too. */
int open(const char *path, int flags, ...) {
    long status = __status(path);
    bool is_new = status < 0 && flags & O_CREAT;
    if (!is_new && status < 0) return fopen(path, "r"), -1;
    if (!is_new && flags & O_CREAT && flags & O_EXCL) return errno = EEXIST, -1;
    if (status > 0 && flags & O_DIRECTORY) return errno = ENOTDIR, -1;
    int direction = flags & O_ACCMODE;
    bool reads = direction != O_WRONLY;
    const char *mode = direction == O_RDONLY ? (is_new ? "w+" : "r")
                     : flags & O_APPEND      ? (reads ? "a+" : "a")
                     : flags & O_TRUNC || is_new ? (reads ? "w+" : "w")
                                                 : "r+";
    FILE *stream = fopen(path, mode);
    if (stream && flags & O_TRUNC && flags & O_APPEND) __truncate(stream, 0);
    return fileno(stream);
}

int creat(const char *path, mode_t mode) { return open(path, O_WRONLY | O_CREAT | O_TRUNC); }

int close(int descriptor) {
    FILE *stream = __descriptor(descriptor, 3);
    return stream ? fclose(stream) : -1;
}

ssize_t read(int descriptor, void *to, size_t bytes) {
    FILE *stream = __descriptor(descriptor, 1);
    if (!stream) return -1;
    /* Unlike a stream, a descriptor does not remember that it was at the end. */
    if (feof(stream)) clearerr(stream);
    size_t done = fread(to, 1, bytes, stream);
    return done || !bytes ? done : __or_errno(__last_error(stream));
}

/* Unlike the real one it does not overtake what `printf` has buffered. */
ssize_t write(int descriptor, const void *from, size_t bytes) {
    FILE *stream = __descriptor(descriptor, 2);
    return stream ? fwrite(from, 1, bytes, stream) : -1;
}

off_t lseek(int descriptor, off_t offset, int whence) {
    FILE *stream = __descriptor(descriptor, 3);
    return stream && !fseek(stream, offset, whence) ? ftell(stream) : -1;
}

ssize_t pread(int descriptor, void *to, size_t bytes, off_t offset) {
    off_t position = lseek(descriptor, 0, SEEK_CUR);
    if (lseek(descriptor, offset, SEEK_SET) < 0) return -1;
    ssize_t done = read(descriptor, to, bytes);
    return lseek(descriptor, position, SEEK_SET), done;
}

ssize_t pwrite(int descriptor, const void *from, size_t bytes, off_t offset) {
    off_t position = lseek(descriptor, 0, SEEK_CUR);
    if (lseek(descriptor, offset, SEEK_SET) < 0) return -1;
    ssize_t done = write(descriptor, from, bytes);
    return lseek(descriptor, position, SEEK_SET), done;
}

int vdprintf(int descriptor, const char *format, va_list list) {
    FILE *stream = __descriptor(descriptor, 2);
    return stream ? vfprintf(stream, format, list) : -1;
}

int dprintf(int descriptor, const char *format, ...) { return vdprintf(descriptor, format, __varargs); }

int dup2(int descriptor, int copy) {
    FILE *stream = __descriptor(descriptor, 3);
    if (!stream || copy < 0) return errno = EBADF, -1;
    __redirect((FILE *)(copy + 1L), __redirected(stream));
    return copy;
}

int dup(int descriptor) { return __descriptor(descriptor, 3) ? dup2(descriptor, fileno(fopen("/dev/null", "w"))) : -1; }

/* It holds any amount. Reading an empty one finds its end, where a real one would wait. */
int pipe(int *ends) {
    char path[] = "/tmp/pipeXXXXXX";
    ends[0] = fileno(fopen(mktemp(path), "w+"));
    ends[1] = fileno(fopen(path, "a"));
    return unlink(path);
}

/* A mapping is a block of whole pages, with a copy of the file if there is one. */
void *mmap(void *wish, size_t bytes, int protection, int flags, int descriptor, off_t offset) {
    bool has_file = !(flags & MAP_ANONYMOUS);
    if (has_file && !__descriptor(descriptor, 3)) return MAP_FAILED;
    if (!bytes || offset % 4096 || !(flags & (MAP_SHARED | MAP_PRIVATE))) return errno = EINVAL, MAP_FAILED;
    if (flags & MAP_FIXED || bytes > INT_MAX - 4096 || has_file && flags & MAP_SHARED && protection & PROT_WRITE)
        __unmodelled("a mapping that is fixed, over 2 GiB, or written back to its file");
    bytes = (bytes + 4095) & -4096;
    void *block = __allocate(bytes, 1);
    return has_file && pread(descriptor, block, bytes, offset) < 0 ? (errno = EACCES, MAP_FAILED) : block;
}

int munmap(void *start, size_t bytes) {
    /* A block starts at 2^31 in the low half of its pointers. */
    if ((unsigned)(size_t)start != 1U << 31 || __allocated_bytes(start) != ((bytes + 4095) & -4096)) __unmodelled("unmapping part of a mapping");
    return __free(start), 0;
}

/* Fills in the final `XXXXXX` with a name that nothing has yet. */
char *mktemp(char *pattern) {
    static int count;
    size_t length = strlen(pattern);
    if (length < 6 || strcmp(pattern + length - 6, "XXXXXX")) return errno = EINVAL, *pattern = 0, pattern;
    do sprintf(pattern + length - 6, "%06x", count++);
    while (__status(pattern) >= 0);
    return pattern;
}

int mkstemp(char *pattern) { return *mktemp(pattern) ? open(pattern, O_RDWR | O_CREAT) : -1; }
char *mkdtemp(char *pattern) { return *mktemp(pattern) && !mkdir(pattern, 0700) ? pattern : NULL; }

char *tmpnam(char *to) {
    static char own[L_tmpnam];
    return mktemp(strcpy(to ? to : own, "/tmp/fileXXXXXX"));
}

char *realpath(const char *path, char *to) {
    long stream = __or_errno(__real_path(path));
    if (stream < 0) return NULL;
    if (!to) to = malloc(PATH_MAX);
    to[fread(to, 1, PATH_MAX - 1, (FILE *)stream)] = 0;
    fclose((FILE *)stream);
    return to;
}

char *getcwd(char *to, size_t room) {
    char path[PATH_MAX];
    if (to && !room) return errno = EINVAL, NULL;
    if (!realpath(".", path)) return NULL;
    if (room && strlen(path) >= room) return errno = ERANGE, NULL;
    return strcpy(to ? to : malloc(room ? room : strlen(path) + 1), path);
}

/* The names come in the order of their bytes. */
DIR *opendir(const char *path) {
    long stream = __or_errno(__list(path));
    if (stream < 0) return NULL;
    DIR *folder = __allocate(sizeof(DIR), 1);
    folder->names = (FILE *)stream;
    realpath(path, folder->path);
    return folder;
}

struct dirent *readdir(DIR *folder) {
    struct dirent *entry = &folder->entry;
    int length = 0;
    for (int c; (c = getc(folder->names)) > 0;) entry->d_name[length++] = c;
    entry->d_name[length] = 0;
    if (!length) return NULL;
    char path[PATH_MAX + NAME_MAX + 1];
    sprintf(path, "%s/%s", folder->path, entry->d_name);
    long status = __status(path);
    entry->d_ino = (status >> 32) + 1, entry->d_type = status ? DT_REG : DT_DIR, entry->d_reclen = sizeof *entry;
    return entry;
}

void rewinddir(DIR *folder) { rewind(folder->names); }
int closedir(DIR *folder) { return fclose(folder->names), __free(folder), 0; }

/* Cuts off final slashes, but not the one of `/`. */
char *__trim_slashes(char *path) {
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/';) path[--length] = 0;
    return path;
}

char *__posix_basename(char *path) {
    if (!path || !*path) return ".";
    char *slash = strrchr(__trim_slashes(path), '/');
    return slash && slash[1] ? slash + 1 : path;
}

char *basename(const char *path) {
    char *slash = strrchr(path, '/');
    return slash ? slash + 1 : (char *)path;
}

char *dirname(char *path) {
    char *slash = path ? strrchr(__trim_slashes(path), '/') : NULL;
    if (!slash) return ".";
    if (slash[1]) slash[1] = 0;
    return __trim_slashes(path);
}
