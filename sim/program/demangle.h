/* The names of C++, as their authors wrote them. */
#ifndef SIM_PROGRAM_DEMANGLE_H
#define SIM_PROGRAM_DEMANGLE_H

/* "Motor::step" for _ZN5Motor4stepEi, for the caller to free: the types of parameters are left out.
 * Null for a name that is not mangled, and for operators and templates. */
char *demangle(const char *name);

#endif
