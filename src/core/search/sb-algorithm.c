#include "search/sb-algorithm.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "model/sb-error.h"
#include "model/sb-spelling.h"
#include "search/auto/sb-auto.h"
#include "search/baselines/sb-baselines.h"

static const SbAlgorithm *const algorithms[] = {
  &sb_algorithm_auto,
  &sb_algorithm_hc_shift,
  &sb_algorithm_hc,
  &sb_algorithm_ga,
  &sb_algorithm_avm,
  &sb_algorithm_random,
  NULL,
};

/* One `[ALGORITHM.]NAME=VALUE`, in parts. */
typedef struct
{
  char *text;
  const char *algorithm; /* or NULL */
  const char *name;
  const char *value; /* NULL if there is no `=` */
} Assignment;

static Assignment
assignment_parse (const char *text)
{
  Assignment self = { g_strdup (text) };
  char *equals = strchr (self.text, '=');
  char *dot;

  if (equals != NULL)
    {
      *equals = '\0';
      self.value = g_strstrip (equals + 1);
    }
  self.name = g_strstrip (self.text);
  dot = strchr (self.text, '.');
  if (dot != NULL)
    {
      *dot = '\0';
      self.algorithm = self.text;
      self.name = dot + 1;
    }
  return self;
}

static void
assignment_clear (Assignment *self)
{
  g_free (self->text);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Assignment, assignment_clear)

const SbAlgorithm *const *
sb_algorithm_list (void)
{
  return algorithms;
}

const SbAlgorithm *
sb_algorithm_find (const char *id)
{
  for (guint i = 0; algorithms[i] != NULL; i++)
    if (g_strcmp0 (algorithms[i]->id, id) == 0)
      return algorithms[i];
  return NULL;
}

static const SbHyper *
find_hyper (const SbAlgorithm *self, const char *name)
{
  for (const SbHyper *hyper = self->hypers; hyper->name != NULL; hyper++)
    if (g_str_equal (hyper->name, name))
      return hyper;
  return NULL;
}

static const char *const *
get_words (const SbHyper *self)
{
  static const char *const booleans[] = { "false", "true", NULL };

  return self->kind == SB_HYPER_BOOLEAN  ? booleans
         : self->kind == SB_HYPER_CHOICE ? self->choices
                                         : NULL;
}

char *
sb_hyper_format (const SbHyper *self, double value)
{
  g_return_val_if_fail (self != NULL, NULL);

  const char *const *words = get_words (self);
  char buffer[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strdup (words != NULL ? words[(guint) value] : sb_format_double (value, buffer));
}

static gboolean
parse_word (const SbHyper *self, const char *text, double *value, GError **error)
{
  const char *const *words = get_words (self);
  g_autofree char *list = NULL;

  for (guint i = 0; words[i] != NULL; i++)
    if (g_ascii_strcasecmp (words[i], text) == 0)
      {
        *value = i;
        return TRUE;
      }

  list = g_strjoinv (", ", (char **) words);
  g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("“%s” must be one of %s, not “%s”"), self->name,
               list, text);
  return FALSE;
}

static gboolean
parse_value (const SbHyper *self, const char *text, double *value, GError **error)
{
  g_autofree char *low = NULL;
  g_autofree char *high = NULL;
  double number;
  char *end;

  if (get_words (self) != NULL)
    return parse_word (self, text, value, error);

  number = g_ascii_strtod (text, &end);
  if (end != text && *end == '\0' && number >= self->low && number <= self->high
      && (self->kind == SB_HYPER_DOUBLE || number == floor (number)))
    {
      *value = number;
      return TRUE;
    }

  low = sb_hyper_format (self, self->low);
  high = sb_hyper_format (self, self->high);
  g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
               self->kind == SB_HYPER_INT ? _ ("“%s” must be an integer from %s to %s, not “%s”")
                                          : _ ("“%s” must be a number from %s to %s, not “%s”"),
               self->name, low, high, text);
  return FALSE;
}

double
sb_algorithm_get (const SbAlgorithm *self, const SbSettings *settings, const char *name)
{
  const SbHyper *hyper = find_hyper (self, name);
  gboolean is_specific = FALSE;
  double value;

  g_return_val_if_fail (hyper != NULL, 0);

  /* The last ALGORITHM.NAME=VALUE wins, or else the last NAME=VALUE. */
  value = hyper->initial;
  for (guint i = 0; i < settings->set->len; i++)
    {
      g_auto (Assignment) given = assignment_parse (settings->set->pdata[i]);

      if (given.value == NULL || !g_str_equal (given.name, name)
          || (given.algorithm != NULL ? !g_str_equal (given.algorithm, self->id) : is_specific))
        continue;
      parse_value (hyper, given.value, &value, NULL);
      is_specific = given.algorithm != NULL;
    }
  return value;
}

static gboolean
check_algorithm (const char *id, GError **error)
{
  const char *ids[G_N_ELEMENTS (algorithms)] = { NULL };

  for (guint i = 0; algorithms[i] != NULL; i++)
    ids[i] = algorithms[i]->id;
  return g_strv_contains (ids, id)
         || sb_error_unknown_name (error, SB_ERROR_USAGE, _ ("algorithm"), id, ids);
}

static gboolean
check_assignment (const char *text, GError **error)
{
  g_auto (Assignment) given = assignment_parse (text);
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  gboolean is_known = FALSE;

  if (given.value == NULL)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
                   _ ("A hyperparameter is set as NAME=VALUE, not “%s”"), text);
      return FALSE;
    }
  if (given.algorithm != NULL && !check_algorithm (given.algorithm, error))
    return FALSE;

  for (guint i = 0; algorithms[i] != NULL; i++)
    {
      if (given.algorithm != NULL && !g_str_equal (given.algorithm, algorithms[i]->id))
        continue;
      for (const SbHyper *hyper = algorithms[i]->hypers; hyper->name != NULL; hyper++)
        {
          if (!g_ptr_array_find_with_equal_func (names, hyper->name, g_str_equal, NULL))
            g_ptr_array_add (names, (gpointer) hyper->name);
          if (!g_str_equal (hyper->name, given.name))
            continue;
          if (!parse_value (hyper, given.value, &(double){ 0 }, error))
            return FALSE;
          is_known = TRUE;
        }
    }
  if (!is_known && given.algorithm != NULL)
    {
      g_autofree char *list = g_strjoinv (", ", (char **) names->pdata);

      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("%s has no hyperparameter “%s”; it has %s"),
                   given.algorithm, given.name, list);
      return FALSE;
    }
  return is_known
         || sb_error_unknown_name (error, SB_ERROR_USAGE, _ ("hyperparameter"), given.name,
                                   (const char *const *) names->pdata);
}

gboolean
sb_algorithm_check_settings (const SbSettings *settings, GError **error)
{
  g_return_val_if_fail (settings != NULL, FALSE);
  g_return_val_if_fail (error == NULL || *error == NULL, FALSE);

  if (!sb_settings_validate (settings, error))
    return FALSE;

  for (guint i = 0; i < settings->algorithms->len; i++)
    {
      const char *id = settings->algorithms->pdata[i];
      guint first;

      if (!check_algorithm (id, error))
        return FALSE;
      g_ptr_array_find_with_equal_func (settings->algorithms, id, g_str_equal, &first);
      if (first != i)
        {
          g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("The algorithm “%s” is named twice"),
                       id);
          return FALSE;
        }
    }

  for (guint i = 0; i < settings->set->len; i++)
    if (!check_assignment (settings->set->pdata[i], error))
      return FALSE;
  return TRUE;
}
