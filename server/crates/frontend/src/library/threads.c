/* What pthread.h and threads.h mean while there is one thread. Code often locks just in case. */

pthread_t pthread_self(void) { return 1; }
int pthread_equal(pthread_t a, pthread_t b) { return a == b; }
int sched_yield(void) { return 0; }
int pthread_attr_init(void *attributes) { return 0; }
int pthread_attr_destroy(void *attributes) { return 0; }

int pthread_mutexattr_init(pthread_mutexattr_t *attributes) { return attributes->kind = PTHREAD_MUTEX_NORMAL, 0; }
int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int kind) { return attributes->kind = kind, 0; }
int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes) { return 0; }

int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes) {
    return *mutex = (pthread_mutex_t){.kind = attributes ? attributes->kind : PTHREAD_MUTEX_NORMAL}, 0;
}

int pthread_mutex_trylock(pthread_mutex_t *mutex) {
    return mutex->locks && mutex->kind != PTHREAD_MUTEX_RECURSIVE ? EBUSY : (mutex->locks++, 0);
}

int pthread_mutex_lock(pthread_mutex_t *mutex) {
    if (!pthread_mutex_trylock(mutex)) return 0;
    if (mutex->kind == PTHREAD_MUTEX_ERRORCHECK) return EDEADLK;
    __fail("this waits for ever for a mutex that is still locked");
}

int pthread_mutex_unlock(pthread_mutex_t *mutex) {
    if (!mutex->locks) return mutex->kind == PTHREAD_MUTEX_NORMAL ? 0 : EPERM;
    return mutex->locks--, 0;
}

int pthread_mutex_destroy(pthread_mutex_t *mutex) { return mutex->locks ? EBUSY : 0; }

/* `locks` counts the readers, and is -1 for a writer. */
int pthread_rwlock_init(pthread_rwlock_t *lock, const void *attributes) { return lock->locks = 0, 0; }
int pthread_rwlock_destroy(pthread_rwlock_t *lock) { return 0; }
int pthread_rwlock_rdlock(pthread_rwlock_t *lock) { return lock->locks < 0 ? EDEADLK : (lock->locks++, 0); }
int pthread_rwlock_unlock(pthread_rwlock_t *lock) { return lock->locks = lock->locks > 0 ? lock->locks - 1 : 0, 0; }

int pthread_rwlock_wrlock(pthread_rwlock_t *lock) {
    if (lock->locks > 0) __fail("this waits for ever for a lock that is still held for reading");
    return lock->locks ? EDEADLK : (lock->locks = -1, 0);
}

int pthread_cond_init(pthread_cond_t *condition, const void *attributes) { return 0; }
int pthread_cond_destroy(pthread_cond_t *condition) { return 0; }
int pthread_cond_signal(pthread_cond_t *condition) { return 0; }
int pthread_cond_broadcast(pthread_cond_t *condition) { return 0; }

int sem_init(sem_t *semaphore, int is_shared, unsigned value) { return semaphore->value = value, 0; }
int sem_destroy(sem_t *semaphore) { return 0; }
int sem_post(sem_t *semaphore) { return semaphore->value++, 0; }
int sem_getvalue(sem_t *semaphore, int *value) { return *value = semaphore->value, 0; }
int sem_trywait(sem_t *semaphore) { return semaphore->value ? (semaphore->value--, 0) : (errno = EAGAIN, -1); }

int sem_wait(sem_t *semaphore) {
    if (!semaphore->value) __fail("this waits for ever for a semaphore that is 0");
    return sem_trywait(semaphore);
}

int pthread_once(pthread_once_t *is_done, void (*start)(void)) {
    if (!*is_done) *is_done = 1, start();
    return 0;
}

const void *__thread_values[1024];
unsigned __thread_keys;

int pthread_key_create(pthread_key_t *key, void (*destroy)(void *)) { return __thread_keys == 1024 ? EAGAIN : (*key = __thread_keys++, 0); }
int pthread_key_delete(pthread_key_t key) { return 0; }
int pthread_setspecific(pthread_key_t key, const void *value) { return key < __thread_keys ? (__thread_values[key] = value, 0) : EINVAL; }
void *pthread_getspecific(pthread_key_t key) { return key < __thread_keys ? (void *)__thread_values[key] : NULL; }

int mtx_init(mtx_t *mutex, int kind) { return *mutex = (mtx_t){.kind = kind & mtx_recursive}, thrd_success; }
int mtx_lock(mtx_t *mutex) { return pthread_mutex_lock(mutex); }
int mtx_trylock(mtx_t *mutex) { return pthread_mutex_trylock(mutex) ? thrd_busy : thrd_success; }
int mtx_unlock(mtx_t *mutex) { return pthread_mutex_unlock(mutex) ? thrd_error : thrd_success; }
void mtx_destroy(mtx_t *mutex) {}
int cnd_init(cnd_t *condition) { return thrd_success; }
int cnd_signal(cnd_t *condition) { return thrd_success; }
int cnd_broadcast(cnd_t *condition) { return thrd_success; }
void cnd_destroy(cnd_t *condition) {}
void call_once(once_flag *is_done, void (*start)(void)) { pthread_once(is_done, start); }
void thrd_yield(void) {}
int thrd_sleep(const struct timespec *time, struct timespec *left) { return nanosleep(time, left); }

/* What the atomic built-ins that compare and exchange come to. */
bool __exchange_if(void *at, void *expected, const void *value, size_t bytes) {
    if (memcmp(at, expected, bytes)) return __copy(expected, at, bytes), 0;
    return __copy(at, value, bytes), 1;
}
