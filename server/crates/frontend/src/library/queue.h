/* The linked lists of sys/queue.h, in the form of macros.h. Programs name their members, so those
   are BSD's. A `prev` member points at the link that points at the element. */

#pragma headers sys/queue.h
#define SLIST_HEAD(name, type) struct name { struct type *slh_first; }
#define SLIST_HEAD_INITIALIZER(list) {0}
#define SLIST_ENTRY(type) struct { struct type *sle_next; }
#define SLIST_FIRST(list) ((list)->slh_first)
#define SLIST_NEXT(it, link) ((it)->link.sle_next)
#define SLIST_EMPTY(list) (!SLIST_FIRST(list))
#define SLIST_INIT(list) ((void)(SLIST_FIRST(list) = 0))
#define SLIST_FOREACH(it, list, link) for ((it) = SLIST_FIRST(list); (it); (it) = SLIST_NEXT(it, link))
#define __slist_link(at, it, link) ((void)(SLIST_NEXT(it, link) = at, at = (it)))
#define SLIST_INSERT_HEAD(list, it, link) __slist_link(SLIST_FIRST(list), it, link)
#define SLIST_INSERT_AFTER(old, it, link) __slist_link(SLIST_NEXT(old, link), it, link)
#define SLIST_REMOVE_HEAD(list, link) ((void)(SLIST_FIRST(list) = SLIST_NEXT(SLIST_FIRST(list), link)))
#define SLIST_REMOVE(list, it, type, link) ({ struct type **__at = &SLIST_FIRST(list); while (*__at != (it)) __at = &SLIST_NEXT(*__at, link); (void)(*__at = SLIST_NEXT(*__at, link)); })

#define LIST_HEAD(name, type) struct name { struct type *lh_first; }
#define LIST_HEAD_INITIALIZER(list) {0}
#define LIST_ENTRY(type) struct { struct type *le_next, **le_prev; }
#define LIST_FIRST(list) ((list)->lh_first)
#define LIST_NEXT(it, link) ((it)->link.le_next)
#define LIST_EMPTY(list) (!LIST_FIRST(list))
#define LIST_INIT(list) ((void)(LIST_FIRST(list) = 0))
#define LIST_FOREACH(it, list, link) for ((it) = LIST_FIRST(list); (it); (it) = LIST_NEXT(it, link))
#define __list_link(at, it, link) ({ __auto_type __at = (at); __typeof__(*__at) __it = (it); if ((__it->link.le_next = *__at)) (*__at)->link.le_prev = &__it->link.le_next; __it->link.le_prev = __at; (void)(*__at = __it); })
#define LIST_INSERT_HEAD(list, it, link) __list_link(&LIST_FIRST(list), it, link)
#define LIST_INSERT_AFTER(old, it, link) __list_link(&LIST_NEXT(old, link), it, link)
#define LIST_INSERT_BEFORE(old, it, link) __list_link((old)->link.le_prev, it, link)
#define LIST_REMOVE(it, link) ({ __auto_type __it = (it); if ((*__it->link.le_prev = __it->link.le_next)) __it->link.le_next->link.le_prev = __it->link.le_prev; (void)0; })

#define STAILQ_HEAD(name, type) struct name { struct type *stqh_first, **stqh_last; }
#define STAILQ_HEAD_INITIALIZER(list) {0, &(list).stqh_first}
#define STAILQ_ENTRY(type) struct { struct type *stqe_next; }
#define STAILQ_FIRST(list) ((list)->stqh_first)
#define STAILQ_NEXT(it, link) ((it)->link.stqe_next)
#define STAILQ_EMPTY(list) (!STAILQ_FIRST(list))
#define STAILQ_INIT(list) ((void)(*((list)->stqh_last = &STAILQ_FIRST(list)) = 0))
#define STAILQ_FOREACH(it, list, link) for ((it) = STAILQ_FIRST(list); (it); (it) = STAILQ_NEXT(it, link))
#define __stailq_link(list, at, it, link) ({ __auto_type __at = (at); __typeof__(*__at) __it = (it); if (!(__it->link.stqe_next = *__at)) (list)->stqh_last = &__it->link.stqe_next; (void)(*__at = __it); })
#define STAILQ_INSERT_HEAD(list, it, link) __stailq_link(list, &STAILQ_FIRST(list), it, link)
#define STAILQ_INSERT_TAIL(list, it, link) __stailq_link(list, (list)->stqh_last, it, link)
#define STAILQ_INSERT_AFTER(list, old, it, link) __stailq_link(list, &STAILQ_NEXT(old, link), it, link)
#define __stailq_unlink(list, at, link) ((void)((*at = STAILQ_NEXT(*at, link)) || ((list)->stqh_last = at)))
#define STAILQ_REMOVE_HEAD(list, link) __stailq_unlink(list, &STAILQ_FIRST(list), link)
#define STAILQ_REMOVE(list, it, type, link) ({ struct type **__at = &STAILQ_FIRST(list); while (*__at != (it)) __at = &STAILQ_NEXT(*__at, link); __stailq_unlink(list, __at, link); })
#define STAILQ_CONCAT(list, more) ((void)((*(list)->stqh_last = STAILQ_FIRST(more)) && ((list)->stqh_last = (more)->stqh_last)), STAILQ_INIT(more))

#define TAILQ_HEAD(name, type) struct name { struct type *tqh_first, **tqh_last; }
#define TAILQ_HEAD_INITIALIZER(list) {0, &(list).tqh_first}
#define TAILQ_ENTRY(type) struct { struct type *tqe_next, **tqe_prev; }
#define TAILQ_FIRST(list) ((list)->tqh_first)
#define TAILQ_NEXT(it, link) ((it)->link.tqe_next)
/* A head and an entry have the same layout, so the element that holds a link is two steps back. */
#define __tailq_holder(at, name) (*((struct name *)(at))->tqh_last)
#define TAILQ_LAST(list, name) __tailq_holder((list)->tqh_last, name)
#define TAILQ_PREV(it, name, link) __tailq_holder((it)->link.tqe_prev, name)
#define TAILQ_EMPTY(list) (!TAILQ_FIRST(list))
#define TAILQ_INIT(list) ((void)(*((list)->tqh_last = &TAILQ_FIRST(list)) = 0))
#define TAILQ_FOREACH(it, list, link) for ((it) = TAILQ_FIRST(list); (it); (it) = TAILQ_NEXT(it, link))
#define TAILQ_FOREACH_REVERSE(it, list, name, link) for ((it) = TAILQ_LAST(list, name); (it); (it) = TAILQ_PREV(it, name, link))
#define __tailq_link(last, at, it, link) ({ __auto_type __at = (at); __typeof__(*__at) __it = (it); *((__it->link.tqe_next = *__at) ? &(*__at)->link.tqe_prev : last) = &__it->link.tqe_next; __it->link.tqe_prev = __at; (void)(*__at = __it); })
#define TAILQ_INSERT_HEAD(list, it, link) __tailq_link(&(list)->tqh_last, &TAILQ_FIRST(list), it, link)
#define TAILQ_INSERT_TAIL(list, it, link) __tailq_link(&(list)->tqh_last, (list)->tqh_last, it, link)
#define TAILQ_INSERT_AFTER(list, old, it, link) __tailq_link(&(list)->tqh_last, &TAILQ_NEXT(old, link), it, link)
#define TAILQ_INSERT_BEFORE(old, it, link) __tailq_link(0, (old)->link.tqe_prev, it, link)
#define TAILQ_REMOVE(list, it, link) ({ __auto_type __it = (it); (void)(*((*__it->link.tqe_prev = __it->link.tqe_next) ? &__it->link.tqe_next->link.tqe_prev : &(list)->tqh_last) = __it->link.tqe_prev); })
#define TAILQ_CONCAT(list, more, link) ({ if ((*(list)->tqh_last = TAILQ_FIRST(more))) TAILQ_FIRST(more)->link.tqe_prev = (list)->tqh_last, (list)->tqh_last = (more)->tqh_last; TAILQ_INIT(more); })
