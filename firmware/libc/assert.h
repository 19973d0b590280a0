/* A failed assertion prints its place on UART0, lights the red LED and halts. As C requires, this
 * header has no guard, and looks at NDEBUG each time. */
#undef assert

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition)                                                                          \
    ((condition) ? (void)0 : __assert_func(__FILE__, __LINE__, __func__, #condition))
#endif

#ifdef __cplusplus
extern "C" [[noreturn]] void __assert_func(const char *file, int line, const char *function,
                                           const char *expression);
#elif !defined static_assert
#define static_assert _Static_assert

_Noreturn void __assert_func(const char *file, int line, const char *function,
                             const char *expression);
#endif
