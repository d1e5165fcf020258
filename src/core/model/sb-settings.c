#include "model/sb-settings.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-error.h"

#define DEFAULT_TARGET_SECONDS 20
#define DEFAULT_MODULE_SECONDS 60
#define MAX_JOBS 1024
#define MIN_MEMORY_LIMIT 64

const char *const sb_init_names[] = { "biased", "random", NULL };

SB_DEFINE_RECORD (SbSettings,
                  sb_settings,
                  SB_FIELD (SbSettings, algorithms, STRINGS),
                  SB_FIELD (SbSettings, budget, DOUBLE),
                  SB_FIELD (SbSettings, module_budget, DOUBLE),
                  SB_FIELD (SbSettings, max_evals, INT64),
                  SB_FIELD (SbSettings, seed, INT64, .initial = 42),
                  SB_FIELD (SbSettings, init, ENUM, .detail = sb_init_names),
                  SB_FIELD (SbSettings, ranges, STRINGS),
                  SB_FIELD (SbSettings, set, STRINGS),
                  SB_FIELD (SbSettings, types, STRINGS),
                  SB_FIELD (SbSettings, factories, STRINGS),
                  SB_FIELD (SbSettings, from_tests, STRING),
                  SB_FIELD (SbSettings, functions, STRINGS),
                  SB_FIELD (SbSettings, minimize, STRING),
                  SB_FIELD (SbSettings, goal, DOUBLE),
                  SB_FIELD (SbSettings, skip_covered, STRING),
                  SB_FIELD (SbSettings, python, STRING),
                  SB_FIELD (SbSettings, venv, STRING),
                  SB_FIELD (SbSettings, mock, BOOLEAN, .initial = TRUE),
                  SB_FIELD (SbSettings, jobs, INT),
                  SB_FIELD (SbSettings, sandbox, BOOLEAN, .initial = TRUE),
                  SB_FIELD (SbSettings, allow, STRINGS),
                  SB_FIELD (SbSettings, step_limit, INT64, .initial = 1000000),
                  SB_FIELD (SbSettings, call_timeout, DOUBLE, .initial = 1),
                  SB_FIELD (SbSettings, memory_limit, INT, .initial = 2048))

double
sb_settings_get_target_seconds (const SbSettings *self)
{
  return self->budget > 0 || self->max_evals > 0 ? self->budget : DEFAULT_TARGET_SECONDS;
}

double
sb_settings_get_module_seconds (const SbSettings *self, const char *algorithm)
{
  if (self->module_budget > 0 || self->max_evals > 0 || !g_str_equal (algorithm, "auto"))
    return self->module_budget;
  return DEFAULT_MODULE_SECONDS;
}

/* Reads the LO:HI after any `name=`. */
static gboolean
parse_bounds (const char *range, SbCoord *low, SbCoord *high)
{
  const char *equals = strchr (range, '=');
  g_auto (GStrv) bounds = g_strsplit (equals != NULL ? equals + 1 : range, ":", -1);

  return equals != range && g_strv_length (bounds) == 2
         && sb_coord_parse (g_strstrip (bounds[0]), low)
         && sb_coord_parse (g_strstrip (bounds[1]), high) && *low <= *high;
}

/* 0 if @range is about another parameter; else the more specific, the higher. */
static int
rank_range (const char *range, const char *function, const char *param)
{
  gsize function_length = strlen (function);
  int rank = 2;

  if (strchr (range, '=') == NULL)
    return 1;
  if (g_str_has_prefix (range, function) && range[function_length] == '.')
    {
      range += function_length + 1;
      rank = 3;
    }
  return g_str_has_prefix (range, param) && range[strlen (param)] == '=' ? rank : 0;
}

gboolean
sb_settings_get_range (
    const SbSettings *self, const char *function, const char *param, SbCoord *low, SbCoord *high)
{
  const char *best = NULL;
  int best_rank = 1;

  for (guint i = 0; i < self->ranges->len; i++)
    {
      int rank = rank_range (self->ranges->pdata[i], function, param);

      if (rank >= best_rank)
        {
          best = self->ranges->pdata[i];
          best_rank = rank;
        }
    }
  return best != NULL && parse_bounds (best, low, high);
}

gboolean
sb_settings_selects (const SbSettings *self, const char *function)
{
  if (self->minimize != NULL)
    return g_str_equal (self->minimize, function);

  for (guint i = 0; i < self->functions->len; i++)
    {
      const char *name = self->functions->pdata[i];

      if (g_str_has_prefix (function, name)
          && (function[strlen (name)] == '\0' || function[strlen (name)] == '.'))
        return TRUE;
    }
  return self->functions->len == 0;
}

G_GNUC_PRINTF (3, 4)
static gboolean
require (gboolean holds, GError **error, const char *format, ...)
{
  va_list arguments;

  if (holds)
    return TRUE;
  va_start (arguments, format);
  g_propagate_error (error, g_error_new_valist (SB_ERROR, SB_ERROR_USAGE, format, arguments));
  va_end (arguments);
  return FALSE;
}

static gboolean
validate_lists (const SbSettings *self, GError **error)
{
  SbCoord low, high;

  for (guint i = 0; i < self->ranges->len; i++)
    if (!require (parse_bounds (self->ranges->pdata[i], &low, &high), error,
                  _ ("The range “%s” is not [PARAM=]LO:HI, with whole numbers and LO at most HI"),
                  (const char *) self->ranges->pdata[i]))
      return FALSE;

  for (guint i = 0; i < self->types->len; i++)
    if (!require (g_regex_match_simple ("^[^=]+\\.[^=.]+=\\s*\\S", self->types->pdata[i], 0, 0),
                  error, _ ("The type “%s” is not FUNCTION.PARAM=TYPE"),
                  (const char *) self->types->pdata[i]))
      return FALSE;

  for (guint i = 0; i < self->factories->len; i++)
    if (!require (g_regex_match_simple ("^[\\w.]+\\s*=\\s*\\w[\\w.]*:[\\w.]+$",
                                        self->factories->pdata[i], 0, 0),
                  error, _ ("The factory “%s” is not TYPE=MODULE:FUNCTION"),
                  (const char *) self->factories->pdata[i]))
      return FALSE;

  for (guint i = 0; i < self->allow->len; i++)
    if (!require (
            g_regex_match_simple ("^(network|processes|write=.+)$", self->allow->pdata[i], 0, 0),
            error, _ ("Cannot allow “%s”. The choices are write=DIR, network and processes."),
            (const char *) self->allow->pdata[i]))
      return FALSE;
  return TRUE;
}

gboolean
sb_settings_validate (const SbSettings *self, GError **error)
{
  return require (isfinite (self->budget) && self->budget >= 0 && isfinite (self->module_budget)
                      && self->module_budget >= 0,
                  error, _ ("A time budget must be a positive number of seconds"))
         && require (self->max_evals >= 0, error, _ ("The evaluation budget must be positive"))
         && require (self->jobs >= 0 && self->jobs <= MAX_JOBS, error,
                     _ ("The number of jobs must be from 1 to %d"), MAX_JOBS)
         && require (self->step_limit > 0, error, _ ("The step limit must be positive"))
         && require (isfinite (self->call_timeout) && self->call_timeout > 0, error,
                     _ ("The time limit of a call must be a positive number of seconds"))
         && require (self->memory_limit >= MIN_MEMORY_LIMIT, error,
                     _ ("The memory limit must be at least %d MiB"), MIN_MEMORY_LIMIT)
         && validate_lists (self, error);
}
