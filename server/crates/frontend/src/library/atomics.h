/* gcc's atomic built-ins and stdatomic.h, in the form of macros.h. With one thread they are plain
   reads and writes. */

#define __ATOMIC_RELAXED 0
#define __ATOMIC_CONSUME 1
#define __ATOMIC_ACQUIRE 2
#define __ATOMIC_RELEASE 3
#define __ATOMIC_ACQ_REL 4
#define __ATOMIC_SEQ_CST 5
/* The arithmetic wraps around, and does not scale for a pointer. `kept` is `__old` or `*__at`. */
#define __atomic_update(at, op, value, kept) ({ __auto_type __at = (at); unsigned long __by = (unsigned long)(value); __auto_type __old = *__at; *__at = (__typeof__(__old))((unsigned long)__old op __by); kept; })
#define __atomic_load_n(at, order) ((void)0, *(at))
#define __atomic_load(at, to, order) ((void)(*(to) = *(at)))
#define __atomic_store_n(at, value, order) ((void)(*(at) = (value)))
#define __atomic_store(at, from, order) ((void)(*(at) = *(from)))
#define __atomic_exchange_n(at, value, order) ({ __auto_type __at = (at); __typeof__(*__at) __new = (value), __old = *__at; *__at = __new; __old; })
#define __atomic_exchange(at, from, to, order) ((void)(*(to) = __atomic_exchange_n(at, *(from), order)))
#define __atomic_compare_exchange_n(at, expected, value, ...) ({ __auto_type __at = (at); __typeof__(*__at) __new = (value); __exchange_if(__at, expected, &__new, sizeof __new); })
#define __atomic_compare_exchange(at, expected, from, ...) __exchange_if(at, expected, from, sizeof *(at))
#define __atomic_fetch_add(at, value, order) __atomic_update(at, +, value, __old)
#define __atomic_fetch_sub(at, value, order) __atomic_update(at, -, value, __old)
#define __atomic_fetch_and(at, value, order) __atomic_update(at, &, value, __old)
#define __atomic_fetch_or(at, value, order) __atomic_update(at, |, value, __old)
#define __atomic_fetch_xor(at, value, order) __atomic_update(at, ^, value, __old)
#define __atomic_add_fetch(at, value, order) __atomic_update(at, +, value, *__at)
#define __atomic_sub_fetch(at, value, order) __atomic_update(at, -, value, *__at)
#define __atomic_and_fetch(at, value, order) __atomic_update(at, &, value, *__at)
#define __atomic_or_fetch(at, value, order) __atomic_update(at, |, value, *__at)
#define __atomic_xor_fetch(at, value, order) __atomic_update(at, ^, value, *__at)
#define __atomic_test_and_set(at, order) ((_Bool)__atomic_exchange_n((char *)(at), 1, order))
#define __atomic_clear(at, order) ((void)(*(char *)(at) = 0))
#define __atomic_thread_fence(order) ((void)0)
#define __atomic_signal_fence(order) ((void)0)
#define __atomic_always_lock_free(bytes, at) ((bytes) <= 8)
#define __atomic_is_lock_free(bytes, at) ((bytes) <= 8)
#define __sync_fetch_and_add(at, value) __atomic_fetch_add(at, value, 5)
#define __sync_fetch_and_sub(at, value) __atomic_fetch_sub(at, value, 5)
#define __sync_fetch_and_and(at, value) __atomic_fetch_and(at, value, 5)
#define __sync_fetch_and_or(at, value) __atomic_fetch_or(at, value, 5)
#define __sync_fetch_and_xor(at, value) __atomic_fetch_xor(at, value, 5)
#define __sync_add_and_fetch(at, value) __atomic_add_fetch(at, value, 5)
#define __sync_sub_and_fetch(at, value) __atomic_sub_fetch(at, value, 5)
#define __sync_and_and_fetch(at, value) __atomic_and_fetch(at, value, 5)
#define __sync_or_and_fetch(at, value) __atomic_or_fetch(at, value, 5)
#define __sync_xor_and_fetch(at, value) __atomic_xor_fetch(at, value, 5)
#define __sync_val_compare_and_swap(at, expected, value) ({ __typeof__(*(at)) __seen = (expected); __atomic_compare_exchange_n(at, &__seen, value); __seen; })
#define __sync_bool_compare_and_swap(at, expected, value) __atomic_compare_exchange_n(at, &(__typeof__(*(at))){expected}, value)
#define __sync_lock_test_and_set(at, value) __atomic_exchange_n(at, value, 5)
#define __sync_lock_release(at) ((void)(*(at) = 0))
#define __sync_synchronize() ((void)0)

#pragma headers stdatomic.h
#define memory_order_relaxed 0
#define memory_order_consume 1
#define memory_order_acquire 2
#define memory_order_release 3
#define memory_order_acq_rel 4
#define memory_order_seq_cst 5
#define ATOMIC_BOOL_LOCK_FREE 2
#define ATOMIC_CHAR_LOCK_FREE 2
#define ATOMIC_SHORT_LOCK_FREE 2
#define ATOMIC_INT_LOCK_FREE 2
#define ATOMIC_LONG_LOCK_FREE 2
#define ATOMIC_LLONG_LOCK_FREE 2
#define ATOMIC_POINTER_LOCK_FREE 2
#define ATOMIC_FLAG_INIT {0}
#define ATOMIC_VAR_INIT(value) (value)
#define kill_dependency(value) (value)
#define atomic_init(at, value) __atomic_store_n(at, value, 0)
#define atomic_is_lock_free(at) __atomic_is_lock_free(sizeof *(at), at)
#define atomic_thread_fence __atomic_thread_fence
#define atomic_signal_fence __atomic_signal_fence
#define atomic_load(at) __atomic_load_n(at, 5)
#define atomic_load_explicit __atomic_load_n
#define atomic_store(at, value) __atomic_store_n(at, value, 5)
#define atomic_store_explicit __atomic_store_n
#define atomic_exchange(at, value) __atomic_exchange_n(at, value, 5)
#define atomic_exchange_explicit __atomic_exchange_n
#define atomic_compare_exchange_strong __atomic_compare_exchange_n
#define atomic_compare_exchange_strong_explicit __atomic_compare_exchange_n
#define atomic_compare_exchange_weak __atomic_compare_exchange_n
#define atomic_compare_exchange_weak_explicit __atomic_compare_exchange_n
#define atomic_fetch_add __sync_fetch_and_add
#define atomic_fetch_add_explicit __atomic_fetch_add
#define atomic_fetch_sub __sync_fetch_and_sub
#define atomic_fetch_sub_explicit __atomic_fetch_sub
#define atomic_fetch_and __sync_fetch_and_and
#define atomic_fetch_and_explicit __atomic_fetch_and
#define atomic_fetch_or __sync_fetch_and_or
#define atomic_fetch_or_explicit __atomic_fetch_or
#define atomic_fetch_xor __sync_fetch_and_xor
#define atomic_fetch_xor_explicit __atomic_fetch_xor
#define atomic_flag_test_and_set(at) __atomic_test_and_set(at, 5)
#define atomic_flag_test_and_set_explicit __atomic_test_and_set
#define atomic_flag_clear(at) __atomic_clear(at, 5)
#define atomic_flag_clear_explicit __atomic_clear
