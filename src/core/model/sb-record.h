/* Records: plain structs whose fields are declared once, in a table. Construction, copying,
 * freeing and JSON all follow from that table. */
#pragma once

#include <json-glib/json-glib.h>

#include "model/sb-coord.h"

typedef enum
{
  SB_FIELD_BOOLEAN, /* gboolean */
  SB_FIELD_INT,     /* int */
  SB_FIELD_INT64,   /* gint64 */
  SB_FIELD_DOUBLE,  /* double; JSON's null stands for any that is not finite, and reads as NAN */
  SB_FIELD_COORD,   /* SbCoord; a string in JSON when beyond ±2^53 */
  SB_FIELD_ENUM,    /* an enum; @detail is its NULL-terminated names */
  SB_FIELD_STRING,  /* char *, UTF-8, or NULL */
  SB_FIELD_TEXT,    /* char *, UTF-8, never NULL */
  SB_FIELD_VALUE,   /* SbValue *, or NULL */
  SB_FIELD_BYTES,   /* GBytes *, or NULL; Base64 in JSON */
  SB_FIELD_RECORD,  /* a pointer to a record, or NULL; @detail is its schema */
  /* The arrays are never NULL, and own their elements, none of which is NULL. */
  SB_FIELD_INTS,    /* GArray of int */
  SB_FIELD_INT64S,  /* GArray of gint64 */
  SB_FIELD_DOUBLES, /* GArray of double */
  SB_FIELD_COORDS,  /* GArray of SbCoord */
  SB_FIELD_STRINGS, /* GPtrArray of char * */
  SB_FIELD_VALUES,  /* GPtrArray of SbValue * */
  SB_FIELD_RECORDS, /* GPtrArray of records; @detail is their schema */
} SbFieldKind;

typedef struct
{
  const char *key;
  SbFieldKind kind;
  gsize offset;
  const void *detail;
  double initial;       /* of a number, Boolean or enum; also what a missing key leaves */
  gboolean transient;   /* goes between processes, but not into files */
  const char *text_key; /* see SB_REASON_FIELD */
} SbField;

typedef struct
{
  gsize size;
  GDestroyNotify free;
  const SbField *fields; /* ended by one without a key */
} SbSchema;

/* SB_FIELD (SbThing, count, INT, .initial = -1): the JSON key is the member's name. */
#define SB_FIELD(Type, member, field_kind, ...) \
  { \
    .key = #member, .kind = SB_FIELD_##field_kind, .offset = G_STRUCT_OFFSET (Type, member), \
    __VA_ARGS__ \
  }

/* Declares prefix_schema, prefix_new, prefix_copy (deep), prefix_free and g_autoptr support. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define SB_DECLARE_RECORD(Type, prefix) \
  extern const SbSchema prefix##_schema; \
  Type *prefix##_new (void); \
  Type *prefix##_copy (const Type *self); \
  void prefix##_free (Type *self); \
  G_DEFINE_AUTOPTR_CLEANUP_FUNC (Type, prefix##_free)

#define SB_DEFINE_RECORD(Type, prefix, ...) \
  static const SbField prefix##_fields[] = { __VA_ARGS__, { 0 } }; \
  const SbSchema prefix##_schema = { sizeof (Type), (GDestroyNotify) prefix##_free, \
                                     prefix##_fields }; \
  Type *prefix##_new (void) { return sb_record_new (&prefix##_schema); } \
  Type *prefix##_copy (const Type *self) { return sb_record_copy (&prefix##_schema, self); } \
  void prefix##_free (Type *self) { sb_record_free (&prefix##_schema, self); }
/* NOLINTEND(bugprone-macro-parentheses) */

gpointer sb_record_new (const SbSchema *schema);
/* Members that are not in the table are copied bit for bit. NULL gives NULL. */
gpointer sb_record_copy (const SbSchema *schema, gconstpointer record);
void sb_record_free (const SbSchema *schema, gpointer record);

/* Exchanges two fields of one type. */
#define SB_SWAP(a, b) \
  G_STMT_START \
  { \
    __typeof__ (a) kept = (a); \
    (a) = (b); \
    (b) = kept; \
  } \
  G_STMT_END

/* Replaces the string in @field, such as the empty one that a new record has, with a copy of @text.
 */
void sb_set_text (char **field, const char *text);

typedef enum
{
  SB_JSON_FILE, /* every field but the transient ones */
  SB_JSON_WIRE, /* transient fields too; fields that still have their initial value are omitted */
} SbJsonUse;

JsonNode *sb_record_to_json (const SbSchema *schema, gconstpointer record, SbJsonUse use);

/* Reads what a file holds. Checks the type of every field, and refuses an unknown or transient key
 * with the nearest known one. It does not check that indices point anywhere: the *_validate
 * functions do. */
gpointer sb_record_from_json (const SbSchema *schema, JsonNode *node, GError **error);

/* The same two for SB_JSON_WIRE, with compact JSON text. */
GBytes *sb_record_encode (const SbSchema *schema, gconstpointer record);
gpointer sb_record_decode (const SbSchema *schema, const char *text, gsize length, GError **error);
