/* An IDE's project file, asked by XPath queries. No entity is loaded and no network is touched. */
#ifndef SIM_INPUT_PROJECT_XML_H
#define SIM_INPUT_PROJECT_XML_H

#include "sim/support/error.h"
#include "sim/support/string_list.h"

/* `kind` completes "not a ...". Returns null with `error` set. */
struct xml *xml_open(const char *path, const char *kind, struct error *error);
void xml_close(struct xml *xml); /* takes null too */

/* Has relative queries start from the first node that this one finds. */
__attribute__((format(printf, 2, 3))) void xml_start_from(struct xml *xml, const char *query, ...);

/* Adds the text of each node that the query finds, cut at the separators and trimmed. */
__attribute__((format(printf, 4, 5))) void xml_collect(struct xml *xml, struct string_list *list,
                                                       const char *separators, const char *query,
                                                       ...);

/* The text of the first node, for the caller to free, or null. */
__attribute__((format(printf, 2, 3))) char *xml_text(struct xml *xml, const char *query, ...);

/* The value of an expression such as count(...), or of the first node; 0 if there is none. */
__attribute__((format(printf, 2, 3))) unsigned xml_number(struct xml *xml, const char *query, ...);

#endif
