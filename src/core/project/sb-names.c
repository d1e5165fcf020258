#include "project/sb-names.h"

#include <glib/gi18n.h>
#include <string.h>

#include "model/sb-error.h"

/* What each kind of setting can name. */
typedef struct
{
  GStrvBuilder *functions;
  GStrvBuilder *scopes; /* functions, and the classes that hold them */
  GStrvBuilder *typed;
  GStrvBuilder *ranged;
} Names;

static void
add_dotted (GStrvBuilder *names, const char *scope, const char *name)
{
  g_autofree char *dotted = g_strjoin (".", scope, name, NULL);

  g_strv_builder_add (names, dotted);
}

static void
add_function (Names *names, const SbFunction *function)
{
  g_autofree char *scope = g_strdup (function->name);

  g_strv_builder_add (names->functions, scope);
  g_strv_builder_add (names->scopes, scope);
  for (char *dot; (dot = strrchr (scope, '.')) != NULL;)
    {
      *dot = '\0';
      g_strv_builder_add (names->scopes, scope);
    }
}

/* The type of a constructor's parameter can also be set as CLASS.PARAM. */
static void
add_parameters (Names *names, const SbFunction *function)
{
  g_autofree char *class =
      g_str_has_suffix (function->name, ".__init__")
          ? g_strndup (function->name, strrchr (function->name, '.') - function->name)
          : NULL;

  for (guint i = 0; i < function->parameters->len; i++)
    {
      const char *name = ((const SbParameter *) function->parameters->pdata[i])->name;

      add_dotted (names->typed, function->name, name);
      if (class != NULL)
        add_dotted (names->typed, class, name);
      add_dotted (names->ranged, function->name, name);
      g_strv_builder_add (names->ranged, name);
    }
}

/* A range also reaches the parameters of calls that are not in the source, as a dataclass's are. */
static void
add_callable (Names *names, const SbModule *module, const SbCallable *callable)
{
  for (guint i = 0; i < callable->params->len; i++)
    {
      const char *name = ((const SbParam *) callable->params->pdata[i])->name;

      g_strv_builder_add (names->ranged, name);
      if (callable->function >= 0)
        add_dotted (names->ranged,
                    ((const SbFunction *) module->functions->pdata[callable->function])->name,
                    name);
    }
}

static void
add_module (Names *names, const SbModule *module)
{
  for (guint i = 0; i < module->functions->len; i++)
    {
      add_function (names, module->functions->pdata[i]);
      add_parameters (names, module->functions->pdata[i]);
    }
  for (guint i = 0; i < module->catalog->callables->len; i++)
    add_callable (names, module, module->catalog->callables->pdata[i]);
}

/* A project has too many names to list them all. */
static gboolean
check_name (const char *what, const char *name, GStrv names, GError **error)
{
  const char *const *known = (const char *const *) names;
  const char *nearest;

  if (g_strv_contains (known, name))
    return TRUE;
  nearest = sb_nearest_name (name, known);
  if (nearest != NULL)
    return sb_error_unknown_name (error, SB_ERROR_USAGE, what, name,
                                  (const char *[]){ nearest, NULL });
  /* Translators: the first %s is a noun, "function" or "parameter". */
  g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
               _ ("There is no %s “%s”; “shiftbench-cli branches” lists them"), what, name);
  return FALSE;
}

/* @entries are NAME=VALUE; one without a name is about all parameters. */
static gboolean
check_parameters (const GPtrArray *entries, GStrv known, gboolean may_have_spaces, GError **error)
{
  for (guint i = 0; i < entries->len; i++)
    {
      g_auto (GStrv) sides = g_strsplit (entries->pdata[i], "=", 2);

      if (g_strv_length (sides) == 2
          && !check_name (_ ("parameter"), may_have_spaces ? g_strstrip (sides[0]) : sides[0],
                          known, error))
        return FALSE;
    }
  return TRUE;
}

static GStrv
end_list (GStrvBuilder *list)
{
  g_autoptr (GStrvBuilder) owned = list;

  return g_strv_builder_end (owned);
}

gboolean
sb_names_check (const GPtrArray *modules, const SbSettings *settings, GError **error)
{
  g_return_val_if_fail (modules != NULL && settings != NULL, FALSE);

  for (guint i = 0; i < modules->len; i++)
    if (((const SbModule *) modules->pdata[i])->error != NULL)
      return TRUE;

  Names names = { g_strv_builder_new (), g_strv_builder_new (), g_strv_builder_new (),
                  g_strv_builder_new () };

  for (guint i = 0; i < modules->len; i++)
    add_module (&names, modules->pdata[i]);

  g_auto (GStrv) functions = end_list (names.functions);
  g_auto (GStrv) scopes = end_list (names.scopes);
  g_auto (GStrv) typed = end_list (names.typed);
  g_auto (GStrv) ranged = end_list (names.ranged);

  for (guint i = 0; i < settings->functions->len; i++)
    if (!check_name (_ ("function"), settings->functions->pdata[i], scopes, error))
      return FALSE;
  return (settings->minimize == NULL
          || check_name (_ ("function"), settings->minimize, functions, error))
         && check_parameters (settings->types, typed, TRUE, error)
         && check_parameters (settings->ranges, ranged, FALSE, error);
}
