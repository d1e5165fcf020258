#include "project/sb-gitignore.h"

#include <fnmatch.h>
#include <string.h>

#include "model/sb-file.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

typedef struct
{
  GStrv parts; /* a glob for each name of a path; `**` stands for any number of names */
  gboolean is_negated;
  gboolean needs_folder;
} Rule;

typedef struct
{
  GArray *rules;
  gboolean is_repository; /* rules from above do not reach into it */
} Level;

struct _SbGitignore
{
  GArray *levels;   /* the top folder first */
  GPtrArray *names; /* of the folders below the top one */
};

static void
rule_clear (Rule *rule)
{
  g_strfreev (rule->parts);
}

static void
level_clear (Level *level)
{
  g_array_unref (level->rules);
}

/* Cuts off a carriage return, and then the spaces that no backslash escapes. */
static void
trim_end (char *line)
{
  char *end = line;

  if (g_str_has_suffix (line, "\r"))
    line[strlen (line) - 1] = '\0';
  for (char *c = line; *c != '\0'; c++)
    if (*c != ' ')
      {
        c += *c == '\\' && c[1] != '\0';
        end = c + 1;
      }
  *end = '\0';
}

static void
add_rule (GArray *rules, char *line)
{
  Rule rule = { .is_negated = *line == '!' };

  if (*line == '#')
    return;
  line += rule.is_negated;
  trim_end (line);
  rule.needs_folder = g_str_has_suffix (line, "/");
  if (rule.needs_folder)
    line[strlen (line) - 1] = '\0';
  if (*line == '\0')
    return;

  /* Without a slash, a pattern matches at any depth. Two stars at the end match all that is inside
   * a folder, but not the folder. */
  g_autofree char *pattern =
      g_strconcat (strchr (line, '/') == NULL ? "**/" : "", line + (*line == '/'),
                   g_str_has_suffix (line, "/**") ? "/*" : "", NULL);

  rule.parts = g_strsplit (pattern, "/", -1);
  g_array_append_val (rules, rule);
}

static void
read_rules (GArray *rules, const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autofree char *text = sb_file_read (path, SB_FILE_MAX_TEXT, NULL, NULL);
  char *rest = NULL;

  if (text == NULL)
    return;

  char *start = text + (g_str_has_prefix (text, BYTE_ORDER_MARK) ? strlen (BYTE_ORDER_MARK) : 0);
  for (char *line = strtok_r (start, "\n", &rest); line; line = strtok_r (NULL, "\n", &rest))
    add_rule (rules, line);
}

static void
add_level (SbGitignore *self, const char *folder)
{
  g_autofree char *git = g_build_filename (folder, ".git", NULL);
  Level level = { g_array_new (FALSE, FALSE, sizeof (Rule)),
                  g_file_test (git, G_FILE_TEST_EXISTS) };

  g_array_set_clear_func (level.rules, (GDestroyNotify) rule_clear);
  read_rules (level.rules, git, "info/exclude");
  read_rules (level.rules, folder, ".gitignore");
  g_array_append_val (self->levels, level);
}

SbGitignore *
sb_gitignore_new (const char *top, const char *folder)
{
  g_return_val_if_fail (g_str_has_prefix (folder, top), NULL);

  SbGitignore *self = g_new (SbGitignore, 1);
  g_auto (GStrv) names = g_strsplit (folder + strlen (top), "/", -1);
  g_autoptr (GString) path = g_string_new (top);

  self->levels = g_array_new (FALSE, FALSE, sizeof (Level));
  g_array_set_clear_func (self->levels, (GDestroyNotify) level_clear);
  self->names = g_ptr_array_new_with_free_func (g_free);
  add_level (self, top);
  for (char **name = names; *name != NULL; name++)
    if (**name != '\0')
      {
        g_string_append_printf (path, "/%s", *name);
        sb_gitignore_enter (self, *name, path->str);
      }
  return self;
}

void
sb_gitignore_free (SbGitignore *self)
{
  g_return_if_fail (self != NULL);

  g_array_unref (self->levels);
  g_ptr_array_unref (self->names);
  g_free (self);
}

void
sb_gitignore_enter (SbGitignore *self, const char *name, const char *path)
{
  g_return_if_fail (self != NULL && name != NULL && path != NULL);

  g_ptr_array_add (self->names, g_strdup (name));
  add_level (self, path);
}

void
sb_gitignore_leave (SbGitignore *self)
{
  g_return_if_fail (self->names->len > 0);

  g_ptr_array_remove_index (self->names, self->names->len - 1);
  g_array_remove_index (self->levels, self->levels->len - 1);
}

/* On a mismatch, only the latest `**` takes one more name, so the time is at most quadratic. */
static gboolean
match_names (char **parts, char **names, guint n_names)
{
  char **after_stars = NULL;
  guint stars_end = 0;

  for (guint at = 0; at < n_names;)
    if (g_strcmp0 (*parts, "**") == 0)
      {
        after_stars = ++parts;
        stars_end = at;
      }
    else if (*parts != NULL && fnmatch (*parts, names[at], 0) == 0)
      {
        parts++;
        at++;
      }
    else if (after_stars != NULL)
      {
        parts = after_stars;
        at = ++stars_end;
      }
    else
      return FALSE;
  return *parts == NULL;
}

/* The last rule of the deepest file that has a match, or NULL. */
static const Rule *
find_rule (const SbGitignore *self, gboolean is_folder)
{
  for (guint depth = self->levels->len; depth-- > 0;)
    {
      const Level *level = &g_array_index (self->levels, Level, depth);

      for (guint i = level->rules->len; i-- > 0;)
        {
          const Rule *rule = &g_array_index (level->rules, Rule, i);

          if ((is_folder || !rule->needs_folder)
              && match_names (rule->parts, (char **) self->names->pdata + depth,
                              self->names->len - depth))
            return rule;
        }
      if (level->is_repository)
        break;
    }
  return NULL;
}

gboolean
sb_gitignore_matches (SbGitignore *self, const char *name, gboolean is_folder)
{
  g_return_val_if_fail (self != NULL && name != NULL, FALSE);

  const Rule *rule;

  g_ptr_array_add (self->names, g_strdup (name));
  rule = find_rule (self, is_folder);
  g_ptr_array_remove_index (self->names, self->names->len - 1);
  return rule != NULL && !rule->is_negated;
}
