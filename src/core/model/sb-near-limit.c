#include "model/sb-near-limit.h"

#include <glib/gi18n.h>

#define MAX_NAMED 20

SB_DEFINE_RECORD (SbNearLimit,
                  sb_near_limit,
                  SB_FIELD (SbNearLimit, module, INT),
                  SB_FIELD (SbNearLimit, function, INT))

static int
compare (const SbNearLimit *a, const SbNearLimit *b)
{
  return a->module != b->module ? a->module - b->module : a->function - b->function;
}

void
sb_near_limit_add (SbRun *run, int module, int function)
{
  g_return_if_fail (run != NULL);

  SbNearLimit added = { module, function };
  GPtrArray *list = run->near_limit;
  guint at = 0;

  while (at < list->len && compare (list->pdata[at], &added) < 0)
    at++;
  if (at == list->len || compare (list->pdata[at], &added) != 0)
    g_ptr_array_insert (list, (int) at, sb_near_limit_copy (&added));
}

static void
append_name (GString *names, const SbRun *run, const SbNearLimit *place)
{
  const SbModule *module = sb_run_module (run, place->module);

  g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", module->name);
  if (place->function >= 0)
    g_string_append_printf (names, ".%s",
                            ((const SbFunction *) module->functions->pdata[place->function])->name);
}

char *
sb_near_limit_dup_text (const SbRun *run)
{
  g_return_val_if_fail (run != NULL, NULL);

  g_autoptr (GString) names = g_string_new (NULL);

  if (run->near_limit->len == 0)
    return NULL;
  for (guint i = 0; i < MIN (run->near_limit->len, MAX_NAMED); i++)
    append_name (names, run, run->near_limit->pdata[i]);
  if (run->near_limit->len > MAX_NAMED)
    g_string_append (names, ", …");

  /* Translators: %s is a list of functions. */
  return g_strdup_printf (_ ("Calls came near the time limit, or passed it, in %s.\n"
                             "Another run with the same seed may give other results and tests."),
                          names->str);
}
